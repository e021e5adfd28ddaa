import type { BinderLike } from "@locus/di";
import { runLevels } from "@locus/di/run-levels";
import { Listener } from "./listener.ts";
import { NotesPath, Store } from "./store.ts";

/** The whole server, which keeps its notes in this file. */
export function bindersFor(notesPath: string): readonly BinderLike[] {
  return [runLevels, Listener, Store, (b) => b.bindConstant(notesPath).to(NotesPath)];
}
