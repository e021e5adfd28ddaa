import type { Entrant } from "../catalog.ts";

/** The nanoseconds per operation of one library or side, a figure for each round. */
export interface Timing {
  readonly entrant: Pick<Entrant, "name"> & Partial<Entrant>;
  readonly rounds: number[];
}

/** One scenario's timings on one runtime. */
export interface Row {
  readonly scenario: string;
  readonly timings: readonly Timing[];
}

/** A busy neighbour can halve the machine's speed for seconds, and nothing ever raises it. */
function best({ rounds }: Timing): number {
  return Math.min(...rounds);
}

/** A figure with one decimal place below 100, and none above. */
export function formatNanoseconds(value: number): string {
  return Math.abs(value) < 100 ? value.toFixed(1) : Math.round(value).toLocaleString("en-US");
}

function formatTiming(timing: Timing): string {
  const [first, second] = timing.rounds.toSorted((a, b) => a - b);
  const gap = second === undefined ? "" : ` +${Math.round(100 * (second / first! - 1))}%`;
  return formatNanoseconds(first!) + gap;
}

function formatRatio(timings: readonly Timing[]): string {
  const subject = timings.find(({ entrant }) => entrant.role === "subject");
  const peers = timings.filter(({ entrant }) => entrant.role === "peer");
  const [fastest] = peers.toSorted((a, b) => best(a) - best(b));
  if (!subject || !fastest) return "-";
  return `${(best(subject) / best(fastest)).toFixed(2)} (${fastest.entrant.name})`;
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

/** One runtime's section: the best round, the gap to the next best, and Locus's ratio. */
export function formatReport(runtime: string, rows: readonly Row[]): string {
  const libraries = rows[0]!.timings.map(({ entrant }) => entrant.name);
  const table = formatTable(
    ["scenario", ...libraries, "locus / fastest peer"],
    rows.map((row) => [row.scenario, ...row.timings.map(formatTiming), formatRatio(row.timings)]),
  );
  return `### ${runtime}, ns per operation\n\n${table}\n`;
}

/** One runtime's overheads: each feature beside its baseline. */
export function formatOverheads(runtime: string, rows: readonly Row[]): string {
  const table = formatTable(
    ["overhead", "baseline", "measured", "difference", "ratio"],
    rows.map(({ scenario, timings }) => {
      const [baseline, measured] = timings.map(best) as [number, number];
      return [
        scenario,
        ...timings.map(formatTiming),
        formatNanoseconds(measured - baseline),
        (measured / baseline).toFixed(2),
      ];
    }),
  );
  return `### ${runtime}, overheads in ns\n\n${table}\n`;
}
