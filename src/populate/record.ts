import { checkOptions, ifStated } from "../declare/options.ts";
import { checkFunction, checkKeys, checkList, checkText } from "../model/checks.ts";
import type { Metadata, Visibility } from "../model/descriptor.ts";
import { unexpected } from "../model/errors.ts";
import type { ClassLoader } from "./loader.ts";

/** A record of a descriptor file: a binding with names in place of classes and contracts. */
export interface DescriptorRecord {
  /** What a {@linkcode ClassLoader} finds the class by. */
  readonly implementation: string;
  /** The names of its contracts. By default the implementation, or none for a product. */
  readonly contracts: readonly string[];
  /** The name of its scope. The default is `"PerLookup"`. */
  readonly scope: string;
  /** The name that `named` finds it by. */
  readonly name?: string;
  /** The names of its qualifiers; one with a value has it in JSON, as in `Region("eu")`. */
  readonly qualifiers: readonly string[];
  /** `"provide"` stands for the product of a factory class. The default is `"class"`. */
  readonly type: "class" | "provide";
  /** `"local"` hides it from child locators. */
  readonly visibility: Visibility;
  /** The highest rank wins. The default is 0. */
  readonly rank: number;
  /** Whether it is given as a proxy. By default as its scope says. */
  readonly proxy?: boolean;
  /** Whether services of its own scope get that proxy too. By default as its scope says. */
  readonly proxyForSameScope?: boolean;
  /** The name of the class analyzer that reads its class. */
  readonly analyzer?: string;
  /** Free-form facts. */
  readonly metadata: Metadata;
  /** A loader for this record alone. It is no part of a file. */
  readonly loader?: ClassLoader;
}

/** A record that may leave out whatever has a default. */
export type DescriptorRecordInit =
  & Pick<DescriptorRecord, "implementation">
  & Partial<DescriptorRecord>;

const KEYS = "implementation contracts scope name qualifiers type visibility rank proxy " +
  "proxyForSameScope analyzer metadata loader";

const HK2_SCOPES: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ["jakarta.inject.Singleton", "Singleton"],
  ["javax.inject.Singleton", "Singleton"],
  ["org.glassfish.hk2.api.PerLookup", "PerLookup"],
]);

/** Checks a record, and copies it in the one form that reading its text would give. */
export function checkRecord(init: DescriptorRecordInit): DescriptorRecord {
  checkKeys("A record", init, KEYS);
  const { name, rank, metadata, visibility, proxy, proxyForSameScope, type = "class" } = init;
  const options = checkOptions({ name, rank, metadata, visibility, proxy, proxyForSameScope });
  if (type !== "class" && type !== "provide") unexpected("The type", type, '"class" or "provide"');
  const implementation = checkText("The implementation", init.implementation);
  const contracts = checkSet(
    "contract",
    init.contracts ?? (type === "class" ? [implementation] : []),
  );
  const scope = checkText("The scope", init.scope ?? "PerLookup");
  const record: DescriptorRecord = {
    implementation,
    contracts: contracts.delete(implementation) ? [implementation, ...contracts] : [...contracts],
    scope: HK2_SCOPES.get(scope) ?? scope,
    qualifiers: [...checkSet("qualifier", init.qualifiers ?? [])],
    type,
    visibility: options.visibility ?? "normal",
    rank: options.rank || 0,
    metadata: options.metadata ?? {},
  };
  const analyzer = ifStated(init.analyzer, (text) => checkText("The analyzer", text));
  const loader = ifStated(init.loader, (given) => checkFunction("The loader", given));
  return Object.assign(
    record,
    name !== undefined && { name },
    proxy !== undefined && { proxy },
    proxyForSameScope !== undefined && { proxyForSameScope },
    analyzer !== undefined && { analyzer },
    loader !== undefined && { loader },
  );
}

function checkSet(kind: string, list: unknown): Set<string> {
  return new Set(checkList(`The list of ${kind}s`, list, (item) => checkText(`A ${kind}`, item)));
}
