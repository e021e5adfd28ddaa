import { isMaker } from "../declare/draft.ts";
import { bindingOf } from "../kernel/active_descriptor.ts";
import { classOf } from "../kernel/extension/loading.ts";
import { isClass } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { isLasting } from "../model/scope.ts";
import type { Place } from "./address.ts";
import { type Marking, markingOfClass, TYPE_KEY } from "./decorators.ts";
import { type Point, pointOf } from "./points.ts";

/** A binding, as the hub needs to know it. */
export interface Reader {
  readonly label: string;
  readonly points: readonly Point[];
  readonly marking: Marking | undefined;
  /** With a marking, the instance that it reads; a template has none. */
  readonly name: string | undefined;
}

export function markingOfBinding({ class: type, metadata }: ActiveDescriptor): Marking | undefined {
  const own = type && markingOfClass(type);
  const stated = metadata[TYPE_KEY]?.[0];
  return stated === undefined ? own : { eager: false, strict: false, ...own, type: stated };
}

export function isTemplate(descriptor: ActiveDescriptor): boolean {
  return descriptor.name === undefined && markingOfBinding(descriptor) !== undefined;
}

/** The instance that a named `@ConfiguredBy` service reads. */
export function homeOf(descriptor: ActiveDescriptor): Place | undefined {
  const type = markingOfBinding(descriptor)?.type;
  const instance = descriptor.name;
  return type === undefined || instance === undefined ? undefined : { type, instance };
}

/** Those of its arguments and members. A lazy class has none until it has loaded. */
export function pointsOf(descriptor: ActiveDescriptor): Point[] {
  const dependencies = bindingOf(descriptor)?.dependencies ?? [];
  return dependencies.flatMap((dependency) => pointOf(dependency) ?? []);
}

/** Whether a binding reads the hub, or may turn out to. */
export function mayRead(descriptor: ActiveDescriptor): boolean {
  return descriptor.load !== undefined || markingOfBinding(descriptor) !== undefined ||
    pointsOf(descriptor).length > 0;
}

export function readerOf(descriptor: ActiveDescriptor, points = pointsOf(descriptor)): Reader {
  const { implementation: label, name } = descriptor;
  return { label, points, marking: markingOfBinding(descriptor), name };
}

/** A lazy class is seen too late to be a template, and would silently read other keys. */
export function refuseUnmarked(descriptor: ActiveDescriptor): void {
  const type = classOf(descriptor);
  const marking = type && markingOfClass(type);
  if (marking === undefined || markingOfBinding(descriptor) !== undefined) return;
  invalid(
    `${descriptor.implementation} has @ConfiguredBy, but its lazy binding does not say so`,
    `give the binding the metadata ${TYPE_KEY}, with the value "${marking.type}"`,
  );
}

/** Refuses a binding whose declarations could not be kept to. */
export function checkReader(descriptor: ActiveDescriptor): void {
  const { implementation, inject, metadata, scope, factory } = descriptor;
  const refuse = (problem: string, fix: string): never =>
    invalid(`${implementation} ${problem}`, fix);
  const types = metadata[TYPE_KEY];
  if (types && (types.length !== 1 || types[0] === "")) {
    refuse(`does not have one type as its ${TYPE_KEY}`, "give it one that is not empty");
  }
  const argument = inject.map(pointOf).find((point) => point?.dynamic);
  if (argument) {
    refuse(
      `has the dynamic argument "${argument.key}", but an argument cannot be given again`,
      "move it to a field or a method, or leave out dynamic",
    );
  }
  const marking = markingOfBinding(descriptor);
  if (marking?.eager && !isLasting(scope)) {
    refuse(`is eager, but in ${scope.name}`, "make it a singleton, or leave out eager");
  }
  if (marking && isClass(factory) && isMaker(factory)) {
    refuse(`has ${TYPE_KEY}, and a class as its factory`, "use a function as the factory");
  }
}
