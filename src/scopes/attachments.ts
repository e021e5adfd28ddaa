import { AsyncLocalStorage } from "node:async_hooks";
import type { Opened } from "../kernel/open_scope.ts";
import { screenWith } from "./view.ts";

/** One resumption of an operation. A flow cannot edit its store, so it is ended through this. */
export interface Attachment {
  readonly open: Opened;
  live: boolean;
}

const storage = /* @__PURE__ */ new AsyncLocalStorage<readonly Attachment[] | undefined>();
const suspendable = /* @__PURE__ */ new WeakSet<Opened>();

/** Has an open scope be current only in the flows that are attached to it. */
export function makeSuspendable(open: Opened): void {
  suspendable.add(open);
  screenWith(isCurrent);
}

/** A closing one is too, so that destroy hooks may fetch what the operation still has. */
function isCurrent(open: Opened): boolean {
  return !suspendable.has(open) || open.state === "closing" || attachmentTo(open) !== undefined;
}

export function attachmentTo(open: Opened): Attachment | undefined {
  return storage.getStore()?.find((each) => each.open === open && each.live);
}

export function attached<T>(attachment: Attachment, work: () => T): T {
  const others = storage.getStore()?.filter(({ live, open }) => live && open !== attachment.open);
  return storage.run([attachment, ...others ?? []], work);
}

/** Runs work with no operation attached. */
export function detached<T>(work: () => T): T {
  return storage.getStore() === undefined ? work() : storage.run(undefined, work);
}
