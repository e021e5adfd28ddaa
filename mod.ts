/**
 * A service locator with declared dependencies, atomic reconfiguration, child locators and scopes.
 *
 * @example
 * ```ts
 * import { contract, createLocator, Inject, named, PreDestroy, Service } from "@locus/di";
 * import { assertEquals } from "@std/assert";
 *
 * interface Mailer {
 *   send(to: string): string;
 * }
 * const Mailer = contract<Mailer>("Mailer");
 * const Url = contract<string>("Url");
 *
 * @Service({ contracts: [Mailer] })
 * class SmtpMailer implements Mailer {
 *   @Inject(named(Url, "smtp"))
 *   #url!: string;
 *   send(to: string) {
 *     return `${to} via ${this.#url}`;
 *   }
 *   @PreDestroy
 *   close() {}
 * }
 *
 * await using locator = createLocator([SmtpMailer, (b) => {
 *   b.bindConstant("smtp://localhost").to(Url).named("smtp");
 * }]);
 * assertEquals(locator.get(Mailer).send("a@example.com"), "a@example.com via smtp://localhost");
 * ```
 *
 * @module
 */

export { contract } from "./src/model/contract.ts";
export type { Class, Contract, ContractToken, Fitting, Literal } from "./src/model/contract.ts";
export type {
  Arguments,
  Dependency,
  DependencyForm,
  Resolved,
  Selector,
} from "./src/model/dependency.ts";
export {
  all,
  forward,
  mapOf,
  named,
  optional,
  qualified,
  unqualified,
} from "./src/model/dependency_forms.ts";
export type {
  ActiveDescriptor,
  Descriptor,
  Factory,
  FactorySource,
  ListedDescriptor,
  Metadata,
  ServiceOptions,
  Source,
  UnlistedDescriptor,
  Visibility,
} from "./src/model/descriptor.ts";
export { type ErrorCode, LocusError, type LocusErrorOptions } from "./src/model/errors.ts";
export type { Filter, FilterOptions } from "./src/model/filter.ts";
export { type Qualifier, qualifier, type QualifierType } from "./src/model/qualifier.ts";
export { PerLookup, RequestScoped, type Scope, Singleton } from "./src/model/scope.ts";

export { AbstractBinder, Provides, type ProvidesOptions } from "./src/declare/abstract_binder.ts";
export type { Binder, BinderLike, ContractBinder } from "./src/declare/binder.ts";
export type {
  BindingBuilder,
  FactoryBindingBuilder,
  Proxiable,
} from "./src/declare/binding_builder.ts";
export type { ConfigurationChange, TwoPhaseResource } from "./src/declare/changes.ts";
export { Inject, PostConstruct, PreDestroy, Service } from "./src/declare/decorators.ts";
export type { MemberDecoratorFor, MethodDecoratorFor } from "./src/declare/decorators.ts";

export { type Asker, Context } from "./src/kernel/context.ts";
export { defineScope, type ScopeOptions } from "./src/kernel/define_scope.ts";
export type { DynamicConfiguration } from "./src/kernel/dynamic_configuration.ts";
export type { ServiceHandle } from "./src/kernel/handle.ts";
export { createLocator } from "./src/kernel/locator.ts";
export type { OpenScope } from "./src/kernel/open_scope.ts";
export { type Provider, provider } from "./src/kernel/provider.ts";
export { isProxy, unproxy, unproxyAsync } from "./src/kernel/proxy.ts";
export { ServiceLocator } from "./src/kernel/service_locator.ts";
export type { LocatorOptions, NameAndQualifiers } from "./src/kernel/service_locator.ts";
export { given, ownDescriptor } from "./src/kernel/supplied_forms.ts";

export { type Alias, aliasOf, serviceOf } from "./src/kernel/extension/alias.ts";
export { type ClassAnalysis, ClassAnalyzer } from "./src/kernel/extension/analysis.ts";
export { ConfigurationListener } from "./src/kernel/extension/configuration_listener.ts";
export { type Construction, ConstructionService } from "./src/kernel/extension/construction.ts";
export { DefaultUnqualified } from "./src/kernel/extension/default_unqualified.ts";
export { ErrorService } from "./src/kernel/extension/error_service.ts";
export type { FailureKind, FailureReport } from "./src/kernel/extension/error_service.ts";
export { greedyDefault, greedyResolution } from "./src/kernel/extension/greedy.ts";
export type { Injectee } from "./src/kernel/extension/injectee.ts";
export { injectee } from "./src/kernel/extension/injectee_form.ts";
export { JustInTimeResolver } from "./src/kernel/extension/just_in_time.ts";
export { type LifecycleEvent, LifecycleListener } from "./src/kernel/extension/lifecycle.ts";
export { classOf, reify } from "./src/kernel/extension/loading.ts";
export { resolvedBy, resolverContract } from "./src/kernel/extension/resolvers.ts";
export type { InjectionResolver } from "./src/kernel/extension/resolvers.ts";
export type { InjectionRoot } from "./src/kernel/extension/root.ts";
export { SystemResolver } from "./src/kernel/extension/system_resolver.ts";
export { ValidationService } from "./src/kernel/extension/validation.ts";
