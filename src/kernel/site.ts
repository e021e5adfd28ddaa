import type { Member } from "../declare/class_info.ts";
import { NONE } from "../model/form.ts";
import type { Binding } from "./binding.ts";

/** Where a dependency goes. */
export interface Site {
  /** None for a provider that was itself looked up. */
  readonly consumer: Binding | undefined;
  /** The field or method; none for the constructor or factory. */
  readonly member: Member | undefined;
  /** Among the arguments; -1 for a field. */
  readonly position: number;
  /** Set for a lookup through a provider that went there. */
  readonly provided?: true;
}

/** The site of the dependency of `consumer` that has this index. */
export function siteOf(consumer: Binding, index: number): Site {
  const { dependencies, info } = consumer;
  let position = index - dependencies!.length + (info?.dependencies.length ?? 0);
  for (const member of position < 0 ? NONE : [...info!.fields, ...info!.methods]) {
    if (position < member.dependencies.length) {
      return { consumer, member, position: member.role === "field" ? -1 : position };
    }
    position -= member.dependencies.length;
  }
  return { consumer, member: undefined, position: index };
}

export function describeSite(site: Site): string {
  return [site.consumer!.label, ...pointOf(site)].join(", ");
}

/** Where in its consumer a site is, such as `method "init"` and `argument 2`. */
export function pointOf({ member, position }: Site): string[] {
  const parts = member ? [`${member.role} "${String(member.name)}"`] : [];
  return position < 0 ? parts : [...parts, `argument ${position + 1}`];
}
