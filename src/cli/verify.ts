import type { Locator } from "../kernel/locator.ts";
import { lineage } from "../kernel/narrowing.ts";
import { countOf } from "../model/display.ts";
import type { LocusError } from "../model/errors.ts";
import { verifyAsync, type VerifyOptions } from "../verify/mod.ts";
import { describeProblems } from "../verify/report.ts";
import { type Application, sizeOf, soleLocator } from "./application.ts";
import type { Arguments } from "./arguments.ts";
import { toData } from "./failures.ts";
import { Glossary } from "./glossary.ts";
import type { Outcome } from "./output.ts";
import { quote } from "./words.ts";

export async function verifyCommand(app: Application, args: Arguments): Promise<Outcome> {
  const locators = args.entries.length > 0 ? [soleLocator(app, "--entry")] : app.locators;
  const ancestors = new Set(locators.flatMap((locator) => lineage(locator).slice(1)));
  const told: LocusError[] = [];
  const reports: { locator: string; bindings: number; problems: LocusError[]; text: string }[] = [];
  for (const locator of locators) {
    // A class that nothing binds is tried where most can be seen.
    const unbound = ancestors.has(locator) ? [] : app.unbound;
    const all = await verifyAsync(locator, await optionsFor(locator, { ...app, unbound }, args));
    const problems = all.filter((problem) => !told.some((earlier) => same(earlier, problem)));
    told.push(...problems);
    const { name } = locator;
    const bindings = sizeOf(locator);
    const text = problems.length > 0
      ? `${describeProblems(name, problems)}\n`
      : all.length > 0
      ? `Locator ${quote(name)} has no problem but those above`
      : `Locator ${quote(name)} is sound: ${countOf(bindings, "binding")}`;
    reports.push({ locator: name, bindings, problems, text });
  }
  const scanned = app.scanned.length;
  const lines = reports.map(({ text }) => text);
  if (scanned > 0) {
    lines.push(`Scanned ${countOf(scanned, "class", "classes")}, ${app.unbound.length} not bound`);
  }
  return {
    code: told.length === 0 ? 0 : 1,
    data: {
      locators: reports.map(({ locator, bindings }) => ({ name: locator, bindings })),
      scanned,
      problems: reports.flatMap(({ locator, problems }) =>
        problems.map((problem) => ({ ...toData(problem), locator }))
      ),
    },
    stdout: lines.join("\n").trimEnd(),
  };
}

export async function optionsFor(
  locator: Locator,
  { unbound, module }: Application,
  { entries, justInTime }: Arguments,
): Promise<VerifyOptions> {
  const options = { unbound, justInTime };
  if (entries.length === 0) return options;
  const glossary = await Glossary.of(locator, options, module);
  return { ...options, entryPoints: entries.flatMap((name) => glossary.lookups(name)) };
}

/** Each child finds its parent's problems again. */
function same(a: LocusError, b: LocusError): boolean {
  return a.descriptor === b.descriptor && a.message === b.message;
}
