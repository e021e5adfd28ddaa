import { invalid } from "../model/errors.ts";
import { ensure } from "../model/maps.ts";
import type { Place } from "./address.ts";
import { isObject } from "./beans.ts";
import { Misfit } from "./misfit.ts";
import type { Point } from "./points.ts";
import { addressOf, describeProblem, problemsOf, rawValue, valueOf, type View } from "./reading.ts";

/** For each dynamic point, the raw value that each object it gave was made from. */
const origins = /* @__PURE__ */ new WeakMap<Point, WeakMap<object, unknown>>();

export function originOf(point: Point, value: object): unknown {
  return origins.get(point)?.get(value);
}

/** The value of a point. It is converted each time, so that no two requests share an object. */
export function demand(view: View, point: Point, home: Place | undefined): unknown {
  const value = valueOf(view, point, home);
  if (value instanceof Misfit) {
    const problems = problemsOf(view, addressOf(point, home), value).map(describeProblem);
    invalid(
      `The key ${problems.join("; ")}`,
      "correct the value, or give a missing one the option default",
    );
  }
  if (point.dynamic && isObject(value)) {
    ensure(origins, point, () => new WeakMap()).set(value, rawValue(view, point, home));
  }
  return value;
}
