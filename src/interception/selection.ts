import { descriptorOf } from "../kernel/active_descriptor.ts";
import type { Binding } from "../kernel/binding.ts";
import { classOf } from "../kernel/extension/loading.ts";
import { bindingsOf, selects, servicesOf } from "../kernel/extension/kernel_contract.ts";
import type { Contract } from "../model/contract.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import { invalid } from "../model/errors.ts";
import { Point } from "./calls.ts";
import {
  ConstructorInterceptor,
  InterceptionService,
  InterceptorOrdering,
  MethodInterceptor,
} from "./contracts.ts";
import { hasMarkers, type MethodName, outlineOf } from "./outline.ts";
import type { Need } from "./vetted.ts";

/** A method or the constructor, with the places in `needs` of what its markers select. */
export interface Site<Name extends MethodName | undefined> {
  readonly point: Point<Name>;
  readonly marked: readonly number[];
}

/** All that can be known about the interception of a binding before anything is created. */
export interface Selection {
  readonly services: readonly InterceptionService[];
  /** The interceptors and orderings that each instance needs. */
  readonly needs: readonly Need[];
  /** The places of the orderings in `needs`. */
  readonly orderings: readonly number[];
  readonly construction: Site<undefined>;
  readonly methods: readonly Site<MethodName>[];
}

const EXEMPT: readonly Contract[] = [
  MethodInterceptor,
  ConstructorInterceptor,
  InterceptorOrdering,
];

/** What intercepts a class binding, unless nothing can. It creates nothing. */
export function select(binding: Binding): Selection | undefined {
  const { owner } = binding;
  const descriptor = descriptorOf(binding);
  const type = classOf(descriptor)!;
  const isMarked = hasMarkers(type);
  if (EXEMPT.some((contract) => binding.offers(contract))) {
    return isMarked ? refuseMarker(descriptor) : undefined;
  }
  const services = servicesOf(owner, InterceptionService)
    .filter(({ filter }) => selects(filter, binding));
  if (!isMarked && services.length === 0) return undefined;

  const needs: Need[] = [];
  const need = (each: Binding, contract: Contract): number => {
    const descriptor = descriptorOf(each);
    const known = needs.findIndex((other) => other.descriptor === descriptor);
    return known >= 0 ? known : needs.push({ descriptor, contract }) - 1;
  };
  const siteOf = <Name extends MethodName | undefined>(
    point: Point<Name>,
    interceptors: readonly Binding[],
    contract: Contract,
  ): Site<Name> => ({
    point,
    marked: interceptors
      .filter(({ qualifiers }) => qualifiers.some((family) => point.markers.has(family)))
      .map((each) => need(each, contract)),
  });
  const outline = outlineOf(type);
  const construction = siteOf(
    new Point(descriptor, type, undefined, outline.markers),
    bindingsOf(owner, ConstructorInterceptor),
    ConstructorInterceptor,
  );
  const interceptors = bindingsOf(owner, MethodInterceptor);
  const methods = [...outline.methods]
    .map(([name, markers]) =>
      siteOf(new Point(descriptor, type, name, markers), interceptors, MethodInterceptor)
    );
  const orderings = bindingsOf(owner, InterceptorOrdering).map((each) =>
    need(each, InterceptorOrdering)
  );
  if (needs.length + services.length === 0) return undefined;
  // These may give interceptors to a method that has no marker.
  const asksAboutAll = services.length + orderings.length > 0;
  return {
    services,
    needs,
    orderings,
    construction,
    methods: asksAboutAll ? methods : methods.filter(({ marked }) => marked.length > 0),
  };
}

function refuseMarker({ implementation }: ActiveDescriptor): never {
  return invalid(
    `${implementation} has a marker, but interceptors and orderings are never intercepted`,
    "remove it; to choose what an interceptor applies to, qualify it with intercepts(marker)",
  );
}
