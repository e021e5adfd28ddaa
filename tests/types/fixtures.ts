/**
 * The services that the type tests wire. Each class has a member of its own, since the compiler
 * holds two classes of one shape to be the same.
 */
import { contract, qualifier, Service } from "@locus/di";

export interface Mailer {
  send(to: string): void;
}
export const Mailer = contract<Mailer>("Mailer");
export const Url = contract<string>("Url");
export const Port = contract<number>("Port");
export const Mode = contract<"dev" | "prod">("Mode");
export const Settings = contract<{ mode: "dev" | "prod"; ports: number[] }>("Settings");

export const Primary = qualifier("Primary");
export const Region = qualifier<"eu" | "us">("Region");

@Service()
export class Clock {
  now(): number {
    return 0;
  }
}

export abstract class Store {
  abstract read(): string;
}

export class DiskStore extends Store {
  readonly path = "/";
  read(): string {
    return this.path;
  }
}

export class SmtpMailer implements Mailer {
  constructor(readonly url: string, readonly port: number, readonly clock?: Clock) {}
  send(): void {}
}

export class MailerFactory {
  constructor(readonly url: string) {}
  provide(): SmtpMailer {
    return new SmtpMailer(this.url, 25);
  }
  dispose(_mailer: SmtpMailer): void {}
}
