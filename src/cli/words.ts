export function quote(text: string): string {
  return JSON.stringify(text);
}

const MAX_LISTED = 12;

/** Joins names for a message, which a very large application must not swamp. */
export function listOf(names: readonly string[]): string {
  const rest = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** The known names that a mistyped one may have meant, nearest first. */
export function nearest(typed: string, known: Iterable<string>): string[] {
  const word = typed.toLowerCase();
  const allowed = Math.ceil(word.length / 3);
  return [...new Set(known)]
    .map((name): [string, number] => {
      const edits = distance(word, name.toLowerCase());
      return [name, name.toLowerCase().includes(word) ? Math.min(edits, allowed) : edits];
    })
    .filter(([, edits]) => edits <= allowed)
    .sort((a, b) => a[1] - b[1])
    .slice(0, 3)
    .map(([name]) => name);
}

/** How many characters must be added, removed or changed to turn one text into the other. */
function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    }
    above = row;
  }
  return above[b.length];
}
