import { Inject, type MemberDecoratorFor } from "../declare/decorators.ts";
import { declarationsFor } from "../declare/members.ts";
import { ownMetadata } from "../declare/metadata.ts";
import { checkMetadata, checkOptions } from "../declare/options.ts";
import { checkBoolean, checkKeys, checkText } from "../model/checks.ts";
import type { Class, Literal } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import type { Conversion } from "./conversions.ts";
import { configured, type ConfiguredOptions, type ConfiguredValue } from "./points.ts";
import { isSchema } from "./schemas.ts";

/** The options of {@linkcode ConfiguredBy}. */
export interface ConfiguredByOptions {
  /** Whether each service is created as it appears, and not at its first lookup. */
  readonly eager?: boolean;
  /** Whether a property that no service of this type reads, such as a misspelt one, is refused. */
  readonly strict?: boolean;
}

/** What `@ConfiguredBy` said. */
export interface Marking extends Required<ConfiguredByOptions> {
  readonly type: string;
}

/** The metadata that does for a factory or a lazy class what `@ConfiguredBy` does for a class. */
export const TYPE_KEY = "configuredBy";

const MARKING: unique symbol = /* @__PURE__ */ Symbol("ConfiguredBy");

/** As the options of `@Service`, it is not inherited. */
export function markingOfClass(type: Class): Marking | undefined {
  return ownMetadata(type, MARKING);
}

/**
 * Makes a class a template: lookups do not see it, but each instance of `type` in the hub yields a
 * service, named by its key. Given a name, the class is instead the one service for that key.
 * Add `@Service` for other options.
 *
 * @example
 * ```ts
 * import { createLocator, named } from "@locus/di";
 * import {
 *   configurationFrom,
 *   Configured,
 *   ConfiguredBy,
 *   fromProperties,
 *   Integer,
 * } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * @ConfiguredBy("server")
 * class Server {
 *   @Configured(Integer)
 *   port!: number;
 * }
 *
 * const file = "server.http.port = 80 \n server.admin.port = 9000";
 * const locator = createLocator([Server, configurationFrom(fromProperties(file))]);
 * assertEquals(locator.get(named(Server, "admin")).port, 9000);
 * ```
 */
export function ConfiguredBy(
  type: string,
  options: ConfiguredByOptions = {},
): (target: Class, context: ClassDecoratorContext) => void {
  checkText("The type of @ConfiguredBy", type);
  checkKeys("The options of @ConfiguredBy", options, "eager strict");
  const marking: Marking = {
    type,
    eager: checkBoolean("The option eager", options.eager ?? false),
    strict: checkBoolean("The option strict", options.strict ?? false),
  };
  return (_target, context) => {
    const declarations = declarationsFor("ConfiguredBy", context, "class");
    if (Object.hasOwn(context.metadata, MARKING)) {
      invalid(`${context.name} has @ConfiguredBy twice`, "keep one");
    }
    context.metadata[MARKING] = marking;
    // Only once every decorator has run is it known that there is no @Service.
    context.addInitializer(() => {
      const options = declarations.options ?? checkOptions({});
      // As metadata it survives in a descriptor file.
      const metadata = checkMetadata({ [TYPE_KEY]: type, ...options.metadata });
      declarations.options = { ...options, metadata };
    });
  };
}

/**
 * Injects a value of the hub into a field, an accessor, a setter or a method of one parameter. Its
 * key is the member's name, less any `#`. See {@linkcode configured}.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { configurationFrom, Configured, fromEnv, Integer } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * @Service()
 * class Settings {
 *   @Configured(Integer)
 *   maxConnections!: number;
 *   @Configured("debug", Boolean, { default: false })
 *   verbose!: boolean;
 * }
 *
 * const locator = createLocator([Settings, configurationFrom(fromEnv({ MAX_CONNECTIONS: "8" }))]);
 * assertEquals({ ...locator.get(Settings) }, { maxConnections: 8, verbose: false });
 * ```
 */
export function Configured<
  C extends Conversion | undefined,
  const Options extends ConfiguredOptions<Literal> = Record<never, never>,
>(conversion?: C, options?: Options): MemberDecoratorFor<NoInfer<ConfiguredValue<C, Options>>>;
/** The same, with a key that is not the member's name. */
export function Configured<
  C extends Conversion | undefined,
  const Options extends ConfiguredOptions<Literal> = Record<never, never>,
>(
  key: string,
  conversion?: C,
  options?: Options,
): MemberDecoratorFor<NoInfer<ConfiguredValue<C, Options>>>;
export function Configured(...args: unknown[]): (target: never, context: never) => unknown {
  // A schema of valibot has a kind too.
  const second = args[1] as DecoratorContext | undefined;
  if (typeof second === "object" && second?.kind && !isSchema(second)) {
    invalid("@Configured was not called", "write @Configured()");
  }
  const key = typeof args[0] === "string" ? args.shift() as string : undefined;
  const [conversion, options] = args as [Conversion?, ConfiguredOptions<Literal>?];
  return (target, context: ClassMemberDecoratorContext) => {
    declarationsFor("Configured", context, "field accessor setter method");
    const { name, private: hidden } = context;
    if (key === undefined && typeof name === "symbol") {
      invalid(`@Configured on ${String(name)} has no key`, "pass the key as its first argument");
    }
    const dependency = configured(key ?? String(name).slice(hidden ? 1 : 0), conversion, options);
    return Inject(dependency)(target, context as never);
  };
}
