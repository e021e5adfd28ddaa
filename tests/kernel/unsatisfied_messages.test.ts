import {
  all,
  contract,
  createLocator,
  Inject,
  named,
  optional,
  qualified,
  qualifier,
  Service,
  unqualified,
} from "@locus/di";
import { assertEquals, assertFalse, assertStrictEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { Journal } from "./fixtures/journal.ts";
import { assertMessage } from "./fixtures/messages.ts";

const Mailer = contract("Mailer");
const Url = contract("Url");
const Region = qualifier("Region");
const FIX = 'Fix: bind it in locator "root", or ask with optional()';

describe("the message of UNSATISFIED", () => {
  it("names what was asked for, the fix and the help", () => {
    const error = assertThrowsCode(
      () => createLocator([], { name: "shop" }).get(Mailer),
      "UNSATISFIED",
    );
    assertEquals(
      String(error),
      `LocusError: [locus/UNSATISFIED] Nothing provides Mailer
  Fix: bind it in locator "shop", or ask with optional()
  Help: docs/errors.md#unsatisfied`,
    );
    assertEquals([error.path, error.errors, error.descriptor], [["Mailer"], [], undefined]);
    assertFalse("cause" in error);
  });

  it("shows the path, and where the service needs it (INJ-4)", async () => {
    const journal = new Journal();
    const Receipts = journal.service("Receipts", { inject: [optional(Url), Mailer] });
    const Checkout = journal.service("Checkout", { inject: [all(Receipts)] });
    const locator = createLocator([Receipts, Checkout]);
    const error = await assertMessage(() => locator.get(Checkout), "UNSATISFIED", [
      "Nothing provides Mailer",
      "Needed by: Receipts, argument 2",
      "Path: Checkout -> Receipts -> Mailer",
      FIX,
    ]);
    assertStrictEquals(error.descriptor, locator.getBestDescriptor(Receipts));
  });

  it("lists all that the service lacks, in arguments, fields and methods (INJ-4)", async () => {
    @Service({ inject: [Mailer] })
    class Receipts {
      @Inject(named(Url, "smtp"))
      url;
      constructor(readonly mailer) {}
      @Inject(optional(Url), Mailer)
      connect(_url, _mailer) {}
    }
    await assertMessage(() => createLocator([Receipts]).get(Receipts), "UNSATISFIED", [
      'Nothing provides Mailer, nor Url named "smtp"',
      "Needed by: Receipts, argument 1 (Mailer)",
      'Needed by: Receipts, field "url" (Url named "smtp")',
      'Needed by: Receipts, method "connect", argument 2 (Mailer)',
      "Path: Receipts -> Mailer",
      'Fix: bind them in locator "root", or ask with optional()',
    ]);
  });

  it("suggests three other names at most, the likest first", async () => {
    const locator = createLocator([(b) => {
      for (const name of ["alerts", "news", "reports", "receipts"]) {
        b.bindConstant("secret").to(Mailer).named(name);
      }
    }]);
    await assertMessage(() => locator.get(named(Mailer, "recipts")), "UNSATISFIED", [
      'Nothing provides Mailer named "recipts"',
      'Near miss: Mailer named "receipts"',
      'Near miss: Mailer named "reports"',
      'Near miss: Mailer named "alerts"',
      FIX,
    ]);
  });

  it("suggests another qualifier, with its implementation", async () => {
    class SmtpMailer {}
    const locator = createLocator([
      (b) => b.bind(SmtpMailer).to(Mailer).qualifiedBy(Region.of("us")),
    ]);
    await assertMessage(() => locator.get(qualified(Mailer, Region.of("eu"))), "UNSATISFIED", [
      'Nothing provides Mailer @Region("eu")',
      'Near miss: Mailer @Region("us") (SmtpMailer)',
      FIX,
    ]);
    await assertMessage(() => locator.get(unqualified(Mailer)), "UNSATISFIED", [
      "Nothing provides Mailer without qualifiers",
      'Near miss: Mailer @Region("us") (SmtpMailer)',
      FIX,
    ]);
  });

  it("points out a child's binding that a parent's service cannot see", async () => {
    const Receipts = new Journal().service("Receipts", { inject: [Mailer] });
    const child = createLocator([Receipts])
      .createChild([(b) => b.bindConstant("secret").to(Mailer)], { name: "eu" });
    await assertMessage(() => child.get(Receipts), "UNSATISFIED", [
      "Nothing provides Mailer",
      "Needed by: Receipts, argument 1",
      'Near miss: Mailer is in locator "eu", which its ancestors cannot see into',
      "Path: Receipts -> Mailer",
      FIX,
    ]);
  });

  it("does not take an unrelated locator for a child", async () => {
    const plugins = createLocator([], { name: "plugins" });
    const App = new Journal().service("App", { construct: () => plugins.get(Mailer) });
    const locator = createLocator([App, (b) => b.bindConstant("secret").to(Mailer)]);
    await assertMessage(() => locator.get(App), "UNSATISFIED", [
      "Nothing provides Mailer",
      "Path: App -> Mailer",
      'Fix: bind it in locator "plugins", or ask with optional()',
    ]);
  });

  it("points out a parent's local binding", async () => {
    const child = createLocator([(b) => b.bindConstant("secret").to(Mailer).local()])
      .createChild([], { name: "eu" });
    await assertMessage(() => child.get(Mailer), "UNSATISFIED", [
      "Nothing provides Mailer",
      'Near miss: Mailer is local to locator "root"',
      'Fix: bind it in locator "eu", or ask with optional()',
    ]);
  });

  it("points out a namesake contract", async () => {
    const locator = createLocator([(b) => b.bindConstant("secret").to(contract("Mailer"))]);
    await assertMessage(() => locator.get(Mailer), "UNSATISFIED", [
      "Nothing provides Mailer",
      "Near miss: Mailer is a different contract with the same name",
      FIX,
    ]);
  });

  it("points out a class that is bound under another contract only", async () => {
    class SmtpMailer {}
    const locator = createLocator([(b) => b.bind(SmtpMailer).to(Mailer)]);
    await assertMessage(() => locator.get(SmtpMailer), "UNSATISFIED", [
      "Nothing provides SmtpMailer",
      "Near miss: Mailer (SmtpMailer) does not advertise its class",
      FIX,
    ]);
  });
});
