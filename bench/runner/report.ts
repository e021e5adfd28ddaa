import type { Entrant } from "../catalog.ts";

/** One library's nanoseconds per operation on one scenario, a figure for each round. */
export interface Timing {
  readonly entrant: Entrant;
  readonly rounds: number[];
}

/** One scenario's timings on one runtime. */
export interface Row {
  readonly scenario: string;
  readonly timings: readonly Timing[];
}

function median({ rounds }: Timing): number {
  const sorted = rounds.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** A figure with one decimal place below 100, and none above. */
export function formatNanoseconds(value: number): string {
  return value < 100 ? value.toFixed(1) : Math.round(value).toLocaleString("en-US");
}

function formatTiming(timing: Timing): string {
  const figure = formatNanoseconds(median(timing));
  if (timing.rounds.length === 1) return figure;
  const halfRange = (Math.max(...timing.rounds) - Math.min(...timing.rounds)) /
    2;
  return `${figure} ±${Math.round(100 * halfRange / median(timing))}%`;
}

function formatRatio(timings: readonly Timing[]): string {
  const subject = timings.find(({ entrant }) => entrant.role === "subject");
  const peers = timings.filter(({ entrant }) => entrant.role === "peer");
  const [fastest] = peers.toSorted((a, b) => median(a) - median(b));
  if (!subject || !fastest) return "-";
  return `${(median(subject) / median(fastest)).toFixed(2)} (${fastest.entrant.name})`;
}

/** A Markdown table, padded to be read in a terminal too. Figures are aligned right. */
function formatTable(header: string[], body: string[][]): string {
  const widths = header.map((title, column) =>
    Math.max(title.length, ...body.map((cells) => cells[column]!.length))
  );
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column === 0 ? "-" : ":"));
  const pad = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return [header, rule, ...body].map((cells) => `| ${cells.map(pad).join(" | ")} |`).join("\n");
}

/** One runtime's section: the median of the rounds, ± half their range, and Locus's ratio. */
export function formatReport(runtime: string, rows: readonly Row[]): string {
  const libraries = rows[0]!.timings.map(({ entrant }) => entrant.name);
  const table = formatTable(
    ["scenario", ...libraries, "locus / fastest peer"],
    rows.map((
      row,
    ) => [
      row.scenario,
      ...row.timings.map(formatTiming),
      formatRatio(row.timings),
    ]),
  );
  return `### ${runtime}, ns per operation\n\n${table}\n`;
}
