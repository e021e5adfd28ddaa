import { PostConstruct, PreDestroy } from "@locus/di";
import { Configured, ConfiguredBy, Integer, PostDynamicChange } from "@locus/di/config";

/** There is one for each `greeter.<language>` in the file. */
@ConfiguredBy("greeter", { eager: true, strict: true })
export class Greeter {
  @Configured("$instance", String)
  #language!: string;
  @Configured(String, { dynamic: true })
  #greeting!: string;
  @Configured(Integer.between(1, 5), { default: 1, dynamic: true })
  #repeat!: number;

  greet(): string {
    return Array(this.#repeat).fill(`${this.#greeting}!`).join(" ");
  }

  @PostConstruct
  start(): void {
    console.log(`${this.#language} started: ${this.greet()}`);
  }

  @PostDynamicChange
  changed(): void {
    console.log(`${this.#language} changed: ${this.greet()}`);
  }

  @PreDestroy
  stop(): void {
    console.log(`${this.#language} stopped`);
  }
}
