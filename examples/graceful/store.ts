import { contract, PostConstruct, PreDestroy, Service } from "@locus/di";
import { runLevel } from "@locus/di/run-levels";
import { type FileHandle, open } from "node:fs/promises";

export const NotesPath = contract<string>("NotesPath");

/** Appends notes to a file. */
@Service({ ...runLevel(1), inject: [NotesPath] })
export class Store {
  #file!: FileHandle;

  constructor(private readonly path: string) {}

  @PostConstruct
  async open() {
    this.#file = await open(this.path, "a");
    console.log("store: open");
  }

  async add(note: string) {
    await this.#file.write(`${note}\n`);
    console.log("store: saved a note");
  }

  @PreDestroy
  async close() {
    await this.#file.close();
    console.log("store: closed");
  }
}
