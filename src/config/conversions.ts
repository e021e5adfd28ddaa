import { isThenable } from "../kernel/steps.ts";
import { isClass, nameOf } from "../model/contract.ts";
import { invalid, unexpected } from "../model/errors.ts";
import { isObject } from "./beans.ts";
import { isSchema, type StandardSchema, validate } from "./schemas.ts";
import { ASYNCHRONOUS, Misfit } from "./misfit.ts";

/**
 * What turns a raw value into a typed one: `String`, `Number`, `Boolean`, `BigInt`,
 * {@linkcode Integer}, a Standard Schema, or a class or function that takes the text.
 */
export type Conversion =
  | StandardSchema
  | (new (text: string) => unknown)
  | ((text: string) => unknown);

/** The type that a {@linkcode Conversion} gives. */
export type Converted<C> = C extends StandardSchema<infer T> ? T
  : C extends StringConstructor ? string
  : C extends NumberConstructor ? number
  : C extends BooleanConstructor ? boolean
  : C extends new (text: string) => infer T ? T
  : C extends (text: string) => infer T ? T
  : never;

/** The conversion {@linkcode Integer}. */
export interface IntegerConversion {
  /** Reads a whole number. */
  (text: string): number;
  /** The conversion to a whole number from `min` to `max`, both included. */
  between(min: number, max: number): (text: string) => number;
}

/** Gives the typed value, or a {@linkcode Misfit}. It never throws. */
export type Convert = (raw: unknown) => unknown;

/** What the library's own conversions expect. Those of users are only known by name. */
const expectations = /* @__PURE__ */ new WeakMap<object, string>();

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * Converts to a whole number, written in decimal, that a `number` holds exactly.
 *
 * @example
 * ```ts
 * import { createLocator } from "@locus/di";
 * import { configurationFrom, configured, fromEnv, Integer } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const locator = createLocator([configurationFrom(fromEnv({ PORT: "8080" }))]);
 * assertEquals(locator.get(configured("port", Integer.between(1, 65535))), 8080);
 * ```
 */
export const Integer: IntegerConversion = /* @__PURE__ */ Object.assign(
  /* @__PURE__ */ wholeNumber(-Infinity, Infinity, "a whole number within ±(2^53 - 1)"),
  { between },
);

function between(min: number, max: number): (text: string) => number {
  if (typeof min !== "number" || typeof max !== "number" || !(min <= max)) {
    invalid("Integer.between() was given no range", "pass two numbers, the lower first");
  }
  return wholeNumber(min, max, `a whole number from ${min} to ${max}`);
}

function wholeNumber(min: number, max: number, expected: string): (text: string) => number {
  const read = (text: string): number => {
    // Adding turns -0 into 0.
    const value = WHOLE.test(text.trim()) ? Number(text) + 0 : NaN;
    return Number.isSafeInteger(value) && value >= min && value <= max
      ? value
      : invalid(`The text is not ${expected}`, "correct it");
  };
  expectations.set(read, expected);
  return read;
}

export function converterFor(conversion: Conversion): Convert {
  if (isSchema(conversion)) return (raw) => validate(conversion, raw);
  if (typeof conversion !== "function") {
    unexpected("The conversion", conversion, "a class, a function or a Standard Schema");
  }
  if (conversion === Array || conversion === Object) {
    invalid(
      `${conversion.name} converts no text`,
      "pass a schema, or a function such as JSON.parse",
    );
  }
  const [read, expected] = readerOf(conversion);
  const misfit = new Misfit([{ path: [], fault: expected }]);
  return (raw) => {
    if (isClass(conversion) && raw instanceof conversion) return raw;
    if (raw === null || isObject(raw)) return misfit;
    try {
      const value = read(String(raw));
      if (!isThenable(value)) return value;
      value.then(undefined, () => {});
      return ASYNCHRONOUS;
    } catch {
      // What was thrown is dropped: the errors of URL, BigInt and JSON.parse quote the value.
      return misfit;
    }
  };
}

/** The built-in functions are too lenient as they are: `Boolean("false")`, `Number("")`. */
function readerOf(conversion: Conversion): [read: (text: string) => unknown, fault: string] {
  switch (conversion) {
    case String:
      return [String, "is not text"];
    case Number:
      return [(text) => finite(Number(matching(DECIMAL, text))), "is not a decimal number"];
    case BigInt:
      return [(text) => BigInt(matching(WHOLE, text)), "is not a whole number"];
    case Boolean:
      return [(text) => /^t/i.test(matching(/^(true|false)$/i, text)), "is neither true nor false"];
    case Date:
      return [(text) => new Date(finite(Date.parse(isoDate(text)))), "is not an ISO 8601 date"];
  }
  if (isClass(conversion)) {
    const type = conversion as new (text: string) => unknown;
    return [(text) => new type(text), `is not a valid ${nameOf(type)}`];
  }
  const read = conversion as (text: string) => unknown;
  const expected = expectations.get(read);
  return [
    read,
    expected ? `is not ${expected}` : `was refused by ${read.name || "its conversion"}`,
  ];
}

/** `Date.parse` finds a date in "room 1", and takes February 30th for a day in March. */
function isoDate(text: string): string {
  const date = matching(/^\d{4}-\d\d-\d\d(T.+)?$/, text);
  const day = date.slice(0, 10);
  if (!new Date(day).toISOString().startsWith(day)) throw new RangeError();
  return date;
}

function matching(pattern: RegExp, text: string): string {
  if (!pattern.test(text.trim())) throw new SyntaxError();
  return text.trim();
}

function finite(value: number): number {
  if (!Number.isFinite(value)) throw new RangeError();
  return value;
}
