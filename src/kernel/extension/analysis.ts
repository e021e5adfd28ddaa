import { type ClassInfo, infoOf, type Member, type Role } from "../../declare/class_info.ts";
import { applyPublic } from "../../declare/members.ts";
import { checkKeys, checkList, refusePromise } from "../../model/checks.ts";
import { type Class, type ContractToken, nameOf } from "../../model/contract.ts";
import { checkDependencies, checkDependency, type Dependency } from "../../model/dependency.ts";
import { describeThrown, invalid, unexpected } from "../../model/errors.ts";
import { NONE } from "../../model/form.ts";
import type { Binding } from "../binding.ts";
import { Fault, toError } from "../fault.ts";
import { hooks } from "../hooks.ts";
import type { Locator } from "../locator.ts";
import { bindingsOf, checkMethods, instanceOf, kernelContract } from "./kernel_contract.ts";

/** The injection points and hooks of a class. For a part that is left out, its decorators stand. */
export interface ClassAnalysis {
  /** The arguments of the constructor. A list given to `bind` comes before this one. */
  readonly inject?: readonly Dependency[];
  /** The public fields, which are set after the constructor has run. */
  readonly fields?: Readonly<Record<string | symbol, Dependency>>;
  /** The public methods to call then, with their arguments. */
  readonly methods?: Readonly<Record<string | symbol, readonly Dependency[]>>;
  /** The methods to run once it is injected, in order. */
  readonly postConstruct?: readonly (string | symbol)[];
  /** The methods to run when it is destroyed, in order. */
  readonly preDestroy?: readonly (string | symbol)[];
}

/** Finds the injection points and hooks of classes in another way than by Locus's decorators. */
export interface ClassAnalyzer {
  /** Called once for each class, when that is first needed. It must create no service. */
  analyze(type: Class): ClassAnalysis;
}

/**
 * The contract of a {@linkcode ClassAnalyzer}. One with a name reads the bindings that ask for it,
 * by `analyzeWith` or the option `analyzer`. The best one without a name reads all the others.
 *
 * @example
 * ```ts
 * import { ClassAnalyzer, contract, createLocator } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * const Host = contract<string>("Host");
 *
 * class Client {
 *   static inject = [Host];
 *   constructor(readonly host: string) {}
 * }
 *
 * const locator = createLocator([(b) => {
 *   b.provide(ClassAnalyzer).constant({
 *     analyze: (type) => ({ inject: Reflect.get(type, "inject") }),
 *   });
 *   b.bind(Client);
 *   b.bindConstant("localhost").to(Host);
 * }]);
 * assertEquals(locator.get(Client).host, "localhost");
 * ```
 */
export const ClassAnalyzer: ContractToken<ClassAnalyzer> = /* @__PURE__ */ kernelContract(
  "ClassAnalyzer",
  {
    check: (analyzer) => checkMethods("ClassAnalyzer", analyzer, "analyze"),
    enable: () => hooks.analysis ??= { infoFor, hasDefault },
    turn: 1,
  },
);

const results = /* @__PURE__ */ new WeakMap<ClassAnalyzer, WeakMap<Class, ClassInfo>>();

function infoFor(locator: Locator, type: Class, name: string | undefined): ClassInfo | undefined {
  const analyzer = bindingsOf(locator, ClassAnalyzer)
    .filter((binding) => binding.name === name)
    .map(instanceOf<ClassAnalyzer>)
    .find((made) => made !== undefined);
  if (analyzer === undefined) return undefined;
  const known = results.get(analyzer) ?? new WeakMap<Class, ClassInfo>();
  if (!known.has(type)) {
    results.set(analyzer, known.set(type, toInfo(type, analyze(locator, analyzer, type))));
  }
  return known.get(type);
}

function analyze(locator: Locator, analyzer: ClassAnalyzer, type: Class): ClassAnalysis {
  let analysis: ClassAnalysis;
  try {
    analysis = analyzer.analyze(type);
  } catch (cause) {
    const explain = (): string[] => [
      `Analysing ${nameOf(type)} failed: ${describeThrown(cause)}`,
      "see this error's cause; the next lookup tries again",
    ];
    throw toError(new Fault("CREATION_FAILED", explain, [], { cause, errors: [] }), locator);
  }
  return refusePromise("A ClassAnalyzer", analysis);
}

function hasDefault(locator: Locator, first: Binding | undefined): boolean {
  for (let draft = first; draft; draft = draft.next) {
    if (draft.name === undefined && draft.offers(ClassAnalyzer)) return true;
  }
  return bindingsOf(locator, ClassAnalyzer).some(({ name }) => name === undefined);
}

function toInfo(type: Class, analysis: ClassAnalysis): ClassInfo {
  const what = `The analysis of ${nameOf(type)}`;
  checkKeys(what, analysis, "inject fields methods postConstruct preDestroy");
  const declared = infoOf(type);
  if (Object.values(analysis).every((part) => part === undefined)) return declared;

  const member = (
    role: Role,
    name: string | symbol,
    dependencies: readonly Dependency[],
  ): Member => {
    if (role !== "field" && typeof type.prototype[name] !== "function") {
      invalid(`${what} names ${String(name)}, which is no method of it`, "correct the analyzer");
    }
    return { role, name, key: name, dependencies, apply: applyPublic(name, role !== "field") };
  };
  const points = (role: Role, part: object, list: (given: unknown) => Dependency[]): Member[] =>
    typeof part === "object" && part && !Array.isArray(part)
      ? Reflect.ownKeys(part).map((name) => member(role, name, list(Reflect.get(part, name))))
      : unexpected(`${what}, in its ${role}s,`, part, "an object");
  const hooksOf = (role: "postConstruct" | "preDestroy"): readonly Member[] =>
    analysis[role] === undefined
      ? declared[role]
      : checkList(`${what}, in its ${role},`, analysis[role], (name) => name as string)
        .map((name) => member(role, name, NONE));

  const fields = analysis.fields === undefined ? declared.fields : NONE;
  // Only a decorator can set a field during construction, so these go with the methods.
  const methods = [
    ...analysis.fields === undefined
      ? NONE
      : points("field", analysis.fields, (given) => [checkDependency(given)]),
    ...analysis.methods === undefined
      ? declared.methods
      : points("method", analysis.methods, checkDependencies),
  ];
  return {
    ...declared,
    inject: analysis.inject === undefined ? declared.inject : checkDependencies(analysis.inject),
    bare: fields.length + methods.length === 0,
    fields,
    methods,
    postConstruct: hooksOf("postConstruct"),
    preDestroy: hooksOf("preDestroy"),
    dependencies: [...fields, ...methods].flatMap((each) => each.dependencies),
  };
}
