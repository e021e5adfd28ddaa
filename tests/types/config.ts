import { createLocator, Inject, optional, type Resolved, Service } from "@locus/di";
import {
  child,
  type Children,
  children,
  configurationFrom,
  Configured,
  configured,
  ConfiguredBy,
  fromEnv,
  Hub,
  Integer,
  OnPropertyChange,
  PostDynamicChange,
  PreDynamicChange,
  type PropertyChange,
} from "@locus/di/config";
import { assertType, type IsExact } from "@std/testing/types";
import process from "node:process";
import * as v from "valibot";
import { z } from "zod";
import { Clock } from "./fixtures.ts";

const gives = <T>() => <D>(_dependency: D) => true as IsExact<Resolved<D>, T>;

assertType<true>(gives<unknown>()(configured("a")));
assertType<true>(gives<string>()(configured("a", String)));
assertType<true>(gives<number>()(configured("a", Number)));
assertType<true>(gives<boolean>()(configured("a", Boolean)));
assertType<true>(gives<bigint>()(configured("a", BigInt)));
assertType<true>(gives<Date>()(configured("a", Date)));
assertType<true>(gives<URL>()(configured("a", URL)));
assertType<true>(gives<number>()(configured("a", Integer.between(1, 2), { dynamic: true })));
assertType<true>(gives<number | undefined>()(configured("a", Integer, { default: undefined })));
assertType<true>(gives<string[]>()(configured("a", (text: string) => text.split(","))));
assertType<true>(gives<"x" | "y">()(configured("a", z.enum(["x", "y"]), { default: "x" })));
assertType<true>(gives<number>()(configured("a", v.pipe(v.string(), v.transform(Number)))));
assertType<true>(gives<Clock>()(child(Clock)));
assertType<true>(gives<Clock | undefined>()(child(Clock, { optional: true })));
assertType<true>(gives<Children<Clock>>()(children(Clock)));

@ConfiguredBy("server")
@Service({ inject: [configured("host", String)] })
export class Fits {
  @Configured(Integer, { default: 80, dynamic: true })
  port!: number;
  @Configured("mode", z.enum(["a", "b"]), { default: "a" })
  accessor kind!: "a" | "b";
  @Configured(URL, { default: undefined })
  proxy?: URL;
  @Configured((text) => text.split(","), { default: [] })
  hosts!: string[];
  @Configured()
  raw: unknown;
  constructor(readonly host: string) {}
  @Configured(Boolean)
  secure(_on: boolean) {}
  @Inject(Clock, configured("size", Integer))
  resize(_clock: Clock, _size: number) {}
  @PreDynamicChange
  before(changes: readonly PropertyChange[]) {
    return changes.length > 0;
  }
  @OnPropertyChange
  each(_change: PropertyChange) {}
  @PostDynamicChange
  async after() {}
}

export class Misfits {
  // @ts-expect-error: a number is no string
  @Configured(Integer)
  a!: string;
  // @ts-expect-error: an unconverted value is unknown
  @Configured()
  b!: string;
  // @ts-expect-error: the default is undefined
  @Configured(Integer, { default: undefined })
  c!: number;
  // @ts-expect-error: the default is no number
  @Configured(Integer, { default: "80" })
  d!: number;
  // @ts-expect-error: the schema may give undefined
  @Configured(z.string().optional())
  e!: string;
  // @ts-expect-error: the schema's output counts, not its input
  @Configured("key", v.pipe(v.string(), v.transform(Number)))
  accessor f!: string;
  // @ts-expect-error: the field is narrower
  @Configured(String)
  g!: "a" | "b";
  // @ts-expect-error: the parameter is no boolean
  @Configured(Boolean)
  h(_on: string) {}
  // @ts-expect-error: nor is this one
  @Inject(Clock, configured("on", Boolean))
  i(_clock: Clock, _on: string) {}
  // @ts-expect-error: a static field belongs to no service
  @Configured(String)
  static j: string;
  // @ts-expect-error: the answer is needed at once
  @PreDynamicChange
  k() {
    return Promise.resolve(false);
  }
  // @ts-expect-error: it is given one change
  @OnPropertyChange
  l(_changes: PropertyChange[]) {}
}

// @ts-expect-error: a number is no string
@Service({ inject: [configured("port", Integer)] })
export class WrongArgument {
  constructor(readonly port: string) {}
}

// @ts-expect-error: a conversion takes text
configured("a", (value: number) => value);
// @ts-expect-error: no such option
configured("a", String, { optional: true });
// @ts-expect-error: a default makes it optional
optional(configured("a"));
// @ts-expect-error: an object has to be made a source
configurationFrom({ port: 80 });

const hub = createLocator([configurationFrom(fromEnv(process.env))]).get(Hub);
// @ts-expect-error: a snapshot is read-only
hub.snapshot.delete("server");
