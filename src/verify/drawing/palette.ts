/** The colour of what is at fault. It is never the only sign. */
export const ALARM = "#c4161c";
/** Text, on any fill. */
export const INK = "#16202a";
/** Outlines and arrows. */
export const LINE = "#66717e";

// From Paul Tol's "light" scheme, which is made for colour-blind readers and for black text.
const FIXED = [["Singleton", "#99ddff"], ["PerLookup", "#eedd88"], ["RequestScoped", "#44bb99"]];
const SPARE = ["#ffaabb", "#ee8866", "#77aadd", "#bbcc33", "#aaaa00", "#dddddd"];

/** A scope and its fill. */
export interface Swatch {
  readonly scope: string;
  readonly colour: string;
}

/** Gives each scope a fill: the built-in ones first, then the others in the order of their names. */
export function paletteOf(scopes: ReadonlySet<string>): Swatch[] {
  const others = [...scopes].filter((scope) => !FIXED.some(([name]) => name === scope)).sort();
  return [
    ...FIXED.filter(([scope]) => scopes.has(scope)).map(([scope, colour]) => ({ scope, colour })),
    ...others.map((scope, place) => ({ scope, colour: SPARE[place] ?? pastel(place) })),
  ];
}

/** Steps round the hues by the golden angle, which never comes back to the same one. */
function pastel(step: number): string {
  const channels = [0, 1, 2].map((channel) =>
    Math.round(205 + 45 * Math.cos(step * 2.39996 + channel * 2.0944)).toString(16)
  );
  return `#${channels.join("")}`;
}
