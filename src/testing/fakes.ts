import type { Binder } from "../declare/binder.ts";
import { frozen } from "../kernel/active_descriptor.ts";
import { type Binding, queryOf } from "../kernel/binding.ts";
import type { Injectee } from "../kernel/extension/injectee.ts";
import type { Locator } from "../kernel/locator.ts";
import { best } from "../kernel/narrowing.ts";
import { allIn } from "../kernel/registry.ts";
import type { Contract } from "../model/contract.ts";
import { checkDependency, type Selector } from "../model/dependency.ts";
import { invalid } from "../model/errors.ts";
import { type Qualifier, sameQualifiers } from "../model/qualifier.ts";
import { describe, Query } from "../model/query.ts";
import { isKernels } from "../model/system.ts";
import { receiversOf } from "../topics/subscribe.ts";

/** The selectors of a dependency that is to be faked. */
export interface FakeRequest {
  /** The name asked for, if any. */
  readonly name: string | undefined;
  /** The qualifiers asked for. */
  readonly qualifiers: readonly Qualifier[];
}

/** Makes the stand-in for a dependency. With `undefined`, the dependency stays unbound. */
export type Fake = (contract: Contract, request: FakeRequest) => unknown;

/** Below any likely real rank, with room for `bindFake` to go lower still. */
const FAKE_RANK = -(2 ** 40);

interface Answer {
  readonly query: Query;
  readonly fake: unknown;
}

/** The fakes of one locator: one for each contract, name and qualifiers that is asked for. */
export class Fakes {
  readonly #make: Fake;
  readonly #answers: Answer[] = [];

  constructor(make: Fake) {
    this.#make = make;
  }

  /** Fakes what the bindings ask for and none of them gives. */
  fill(locator: Locator): void {
    const lacks = allIn(locator).sort((a, b) => a.serviceId - b.serviceId)
      .flatMap(queriesOf)
      .filter((query) => best(locator, query.contract, query) === undefined);
    this.#bind(locator, lacks);
  }

  /** As a just-in-time resolver, for what is named only at run time. */
  resolve({ locator, contract, name, qualifiers }: Injectee): boolean {
    return this.#bind(locator as Locator, [new Query(contract!, name, qualifiers)]);
  }

  find(selector: Selector): unknown {
    const query = queryOf(checkDependency(selector)) ??
      invalid("This dependency searches for no contract", "name a contract, or a form around one");
    const fake = this.#answerTo(query)?.fake;
    if (fake !== undefined) return fake;
    const faked = this.#answers.filter(({ fake }) => fake !== undefined);
    return invalid(
      `${describe(query)} has not been faked: it is real, or nothing has asked for it`,
      faked.length === 0
        ? "check the options fake and real; nothing has been faked"
        : `ask for one of ${faked.map(({ query }) => describe(query)).join(", ")}`,
    );
  }

  #bind(locator: Locator, queries: readonly Query[]): boolean {
    const added: Answer[] = [];
    for (const query of queries) {
      const { contract, name, qualifiers } = query;
      if (isKernels(contract) || this.#answerTo(query)) continue;
      const fake = this.#make.call(undefined, contract, { name, qualifiers: frozen(qualifiers) });
      const answer = { query: new Query(contract, name, qualifiers), fake };
      this.#answers.push(answer);
      if (fake !== undefined) added.push(answer);
    }
    if (added.length > 0) locator.install([(b) => added.forEach((each) => bindFake(b, each))]);
    return added.length > 0;
  }

  #answerTo({ contract, name, qualifiers }: Query): Answer | undefined {
    return this.#answers.find(({ query }) =>
      query.contract === contract && query.name === name &&
      sameQualifiers(query.qualifiers, qualifiers)
    );
  }
}

/** A `mapOf` is left out, as it does not say which values it expects. */
function queriesOf(binding: Binding): Query[] {
  const receivers = binding.kind === "class" ? receiversOf(binding.info!.type) : [];
  const parameters = receivers.flatMap(({ member }) => member.dependencies);
  return [...binding.dependencies!, ...parameters, ...binding.helper?.dependencies ?? []]
    .flatMap((dependency) => queryOf(dependency) ?? [])
    .filter(({ quantity }) => typeof quantity === "string");
}

/** Below every real binding. A fake with selectors also matches a plainer request, so ranks lower. */
function bindFake(binder: Binder, { query: { contract, name, qualifiers }, fake }: Answer): void {
  const selectors = qualifiers.length + (name === undefined ? 0 : 1);
  const builder = binder.bindConstant(fake).to(contract).qualifiedBy(...qualifiers);
  builder.ranked(FAKE_RANK - selectors);
  if (name !== undefined) builder.named(name);
}
