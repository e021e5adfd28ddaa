/** How many tests ended each way. */
export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

const TEST_CASE = /<testcase name="([^"]*)"(?:\s+[\w-]+="[^"]*")*\s*(?:\/>|>(.*?)<\/testcase>)/gs;

/** Counts the tests in a JUnit report written by Deno, Bun or Node. */
export function countTests(report: string): Counts {
  const cases = [...report.matchAll(TEST_CASE)].map(([, name, body = ""]) => ({ name, body }));
  // Deno lists each `describe` as a case too, and names its members "group > member".
  const groups = new Set(
    report.includes('<testsuites name="deno test"')
      ? cases.flatMap(({ name }) =>
        [...name.matchAll(/ &gt; /g)].map((m) => name.slice(0, m.index))
      )
      : [],
  );
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const { name, body } of cases) {
    if (groups.has(name)) continue;
    if (/<(failure|error)\b/.test(body)) counts.failed++;
    else if (body.includes("<skipped")) counts.skipped++;
    // Node lists a file without tests as a case that passed.
    else if (!name.endsWith(".test.mjs")) counts.passed++;
  }
  return counts;
}
