import type { LocusError } from "../model/errors.ts";

/** A heading, and each problem's message under its number. */
export function describeProblems(locatorName: string, problems: readonly LocusError[]): string {
  const count = `${problems.length} wiring ${problems.length === 1 ? "problem" : "problems"}`;
  const items = problems.map(({ message }, i) => {
    const number = `${i + 1}. `;
    return number + message.replaceAll("\n  ", `\n${" ".repeat(number.length)}`);
  });
  return [`Locator ${JSON.stringify(locatorName)} has ${count}`, ...items].join("\n\n");
}
