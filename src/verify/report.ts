import { countOf } from "../model/display.ts";
import type { LocusError } from "../model/errors.ts";

/** A heading, and each problem's message under its number. */
export function describeProblems(locatorName: string, problems: readonly LocusError[]): string {
  const count = countOf(problems.length, "wiring problem");
  const items = problems.map(({ message }, i) => {
    const number = `${i + 1}. `;
    return number + message.replaceAll("\n  ", `\n${" ".repeat(number.length)}`);
  });
  return [`Locator ${JSON.stringify(locatorName)} has ${count}`, ...items].join("\n\n");
}
