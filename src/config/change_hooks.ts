import type { Member } from "../declare/class_info.ts";
import { declarationsFor, memberOf } from "../declare/members.ts";
import { ensureMetadata, metadataDownTo } from "../declare/metadata.ts";
import type { Class } from "../model/contract.ts";
import { invalid } from "../model/errors.ts";
import { NONE } from "../model/form.ts";
import type { PropertyChange } from "./hub_contracts.ts";

export type Moment = "PreDynamicChange" | "OnPropertyChange" | "PostDynamicChange";

export interface Hook extends Member {
  readonly moment: Moment;
}

const HOOKS: unique symbol = /* @__PURE__ */ Symbol("change hooks");

/** A base's come first. */
export function hooksOf(type: Class | undefined): readonly Hook[] {
  return metadataDownTo<Hook[]>(type, HOOKS).flat().reduce(withHook, NONE);
}

/** A method that is marked again for one moment, as an override may be, still runs once. */
function withHook(hooks: readonly Hook[], hook: Hook): readonly Hook[] {
  return [...hooks.filter(({ key, moment }) => key !== hook.key || moment !== hook.moment), hook];
}

/**
 * Runs a method before a live service is given new values. If it returns `false`, the service
 * keeps its values until the next change, and the other hooks do not run.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import {
 *   configuration,
 *   Configured,
 *   fromObject,
 *   Hub,
 *   Integer,
 *   PostDynamicChange,
 *   PreDynamicChange,
 * } from "@locus/di/config";
 * import { assertEquals } from "@std/assert";
 *
 * const log: string[] = [];
 *
 * @Service()
 * class Cache {
 *   @Configured(Integer, { default: 10, dynamic: true })
 *   size!: number;
 *   @PreDynamicChange
 *   before() {
 *     log.push(`from ${this.size}`);
 *   }
 *   @PostDynamicChange
 *   after() {
 *     log.push(`to ${this.size}`);
 *   }
 * }
 *
 * const locator = createLocator([configuration, Cache]);
 * locator.get(Cache);
 * locator.get(Hub).openLayer().read(fromObject({ size: 20 }));
 * assertEquals(log, ["from 10", "to 20"]);
 * ```
 */
export function PreDynamicChange(
  method: (changes: readonly PropertyChange[]) => boolean | void,
  context: { readonly kind: "method"; readonly static: false },
): void {
  addHook("PreDynamicChange", method, context);
}

/** Runs a method for each changed property, after `@PreDynamicChange` and before the updates. */
export function OnPropertyChange(
  method: (change: PropertyChange) => unknown,
  context: { readonly kind: "method"; readonly static: false },
): void {
  addHook("OnPropertyChange", method, context);
}

/** Runs a method once a live service has all its new values. */
export function PostDynamicChange(
  method: (changes: readonly PropertyChange[]) => unknown,
  context: { readonly kind: "method"; readonly static: false },
): void {
  addHook("PostDynamicChange", method, context);
}

function addHook(moment: Moment, method: unknown, context: object): void {
  if (!method && !context) invalid(`@${moment} was called`, "remove the parentheses");
  declarationsFor(moment, context, "method");
  const { metadata, static: isStatic } = context as ClassMethodDecoratorContext;
  if (isStatic) return;
  ensureMetadata<Hook[]>(metadata, HOOKS, () => []).push({
    ...memberOf(context, "method", NONE),
    moment,
  });
}
