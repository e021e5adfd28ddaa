import { bindingOf } from "../kernel/active_descriptor.ts";
import { isClosing } from "../kernel/estate.ts";
import { lookUpSharedAsync } from "../kernel/lookup.ts";
import { ignore } from "../kernel/steps.ts";
import type { ActiveDescriptor } from "../model/descriptor.ts";
import type { LocusError } from "../model/errors.ts";
import type { Job } from "./job.ts";

/** The starting of the services of one level. */
export class Ascent {
  readonly #job: Job;
  readonly #level: number;
  readonly #running = new Map<ActiveDescriptor, Promise<void>>();
  /** The failures that the listeners have yet to hear of. */
  readonly #unheard: [ActiveDescriptor, LocusError][] = [];
  #wake: () => void = ignore;

  constructor(job: Job, level: number) {
    this.#job = job;
    this.#level = level;
  }

  /** Ends with no start under way, also where the job was interrupted. */
  async run(): Promise<void> {
    const { audience, failures, machine } = this.#job;
    const level = this.#level;
    const tried = new Set<ActiveDescriptor>();
    // A service may bind others of its level as it starts.
    while (!this.#job.interrupted) {
      const services = machine.schedule.at(level).filter((each) => !tried.has(each));
      if (services.length === 0) break;
      services.forEach((each) => tried.add(each));
      await this.#startAll(
        await audience.sort(services, level, (error, { implementation }) => {
          failures.addStart(level, implementation, error);
        }),
      );
    }
  }

  async #startAll(services: readonly ActiveDescriptor[]): Promise<void> {
    const job = this.#job;
    const running = this.#running;
    for (let next = 0; !job.interrupted;) {
      if (this.#unheard.length > 0) await this.#report();
      else if (next < services.length && running.size < job.machine.concurrency) {
        this.#start(services[next++]);
      } else if (running.size === 0) return;
      else await job.cancellation.race(new Promise<void>((resolve) => this.#wake = resolve));
    }
    if (!await job.cancellation.wait(Promise.all(running.values()))) {
      for (const descriptor of running.keys()) {
        job.machine.roster.abandonStart(bindingOf(descriptor)!);
      }
      running.clear();
    }
    while (this.#unheard.length > 0) await this.#report();
  }

  #start(descriptor: ActiveDescriptor): void {
    const binding = bindingOf(descriptor)!;
    if (!binding.bound) return;
    const settle = (error?: LocusError): void => {
      const abandoned = !this.#running.delete(descriptor);
      const shutDown = error?.code === "SHUT_DOWN" && isClosing(binding.owner);
      if (error && !abandoned && !shutDown) this.#unheard.push([descriptor, error]);
      this.#wake();
    };
    this.#running.set(descriptor, lookUpSharedAsync(binding).then(() => settle(), settle));
  }

  async #report(): Promise<void> {
    const { audience, failures } = this.#job;
    const level = this.#level;
    const [descriptor, error] = this.#unheard.shift()!;
    if (await audience.decide({ phase: "start", level, descriptor, error }) === "halt") {
      failures.addStart(level, descriptor.implementation, error);
    }
  }
}
