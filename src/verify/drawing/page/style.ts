import { ALARM, INK, LINE } from "../palette.ts";

/** The page's style sheet. Boxes keep their fills in the dark, so that scopes keep their colours. */
export function styleSheet(): string {
  return `
:root {
  color-scheme: light dark;
  --canvas: #f7f8fa; --panel: #ffffff; --wash: #eceff3; --rule: #d5dae1; --text: ${INK};
  --muted: #56616e; --line: ${LINE}; --alarm: ${ALARM}; --needs: #0b5cad; --users: #a85a00;
  --mono: ui-monospace, Menlo, "DejaVu Sans Mono", "Cascadia Mono", Consolas, monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --canvas: #12161b; --panel: #1a2027; --wash: #252d37; --rule: #343e4a; --text: #e6eaef;
    --muted: #a0abb8; --line: #8793a1; --alarm: #ff6b6b; --needs: #6cb6ff; --users: #ffb454;
  }
}
* { box-sizing: border-box; }
body {
  display: grid; grid-template: minmax(0, 1fr) / 330px minmax(0, 1fr); height: 100dvh; margin: 0;
  font: 13px/1.45 system-ui, sans-serif; color: var(--text); background: var(--canvas);
}
h1, h2, h3, p, ul, ol, dl, dd, pre { margin: 0; padding: 0; list-style: none; }
button, input { font: inherit; color: inherit; }
button { border: 0; background: none; cursor: pointer; }
button:hover { background: var(--wash); }

aside {
  display: flex; flex-direction: column; min-height: 0; overflow-wrap: anywhere;
  background: var(--panel); border-right: 1px solid var(--rule);
}
header, section { padding: 14px 16px; border-bottom: 1px solid var(--rule); }
section:last-child { border: 0; }
section:empty { display: none; }
section:focus { outline: 0; }
h1 { font-size: 18px; max-height: 3em; overflow: auto; }
h2 { font-size: 14px; margin-bottom: 6px; }
h3 { font-size: 12px; margin: 14px 0 4px; }
h3.needs { color: var(--needs); }
h3.users { color: var(--users); }
header p, small, dt { color: var(--muted); }
#search {
  width: 100%; margin-top: 10px; padding: 7px 10px;
  background: var(--canvas); border: 1px solid var(--rule); border-radius: 6px;
}
#lists { overflow: auto; }
#details h2, .name, pre, code { font-family: var(--mono); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 1px 12px; }
aside button {
  display: block; width: calc(100% + 16px); margin: 0 -8px; padding: 4px 8px;
  text-align: left; border-radius: 6px;
}
aside small { display: block; margin-left: 20px; font-size: 11px; }
.problem b { display: block; font-size: 11px; color: var(--alarm); }
pre { display: none; margin: 2px 0 10px; font-size: 11px; white-space: pre-wrap; }
.open pre, #problems .open ul { display: block; }
#problems ul { display: none; margin-bottom: 8px; }
.open .problem { background: var(--wash); }
.chip, .mark { display: inline-block; flex: none; margin-right: 7px; }
.chip { width: 13px; height: 13px; vertical-align: -2px; border: 1px solid var(--line); border-radius: 3px; }
.chip.missing { background: #ffffff; border: 2px dashed var(--alarm); }
.mark {
  width: 15px; border-radius: 50%; font: bold 11px/15px sans-serif; text-align: center;
  color: var(--panel); background: var(--alarm);
}

main { display: flex; flex-direction: column; position: relative; min-height: 0; }
#picture { flex: 1; width: 100%; min-height: 0; cursor: grab; touch-action: none; user-select: none; outline-offset: -2px; }
#zoom {
  position: absolute; top: 12px; right: 12px; display: flex; overflow: hidden;
  background: var(--panel); border: 1px solid var(--rule); border-radius: 6px;
}
#zoom button { padding: 4px 11px; outline-offset: -2px; }
#legend {
  display: flex; flex-wrap: wrap; gap: 4px 16px; max-height: 20%; padding: 9px 16px; overflow: auto;
  font-size: 12px; background: var(--panel); border-top: 1px solid var(--rule);
}
#legend li, #legend label { display: flex; align-items: center; white-space: pre; }
#legend svg, #legend input { margin: 0 6px 0 0; }
#legend path { stroke: var(--text); stroke-width: 1.5; }

.frame rect { fill: var(--wash); stroke: var(--rule); }
.frame text { font-size: 14px; font-weight: 600; fill: var(--muted); }
.box { cursor: pointer; outline: 0; font-family: var(--mono); text-rendering: geometricPrecision; }
.box rect { stroke: ${INK}55; }
.box text { fill: ${INK}; }
.box .label { font-weight: 600; }
.box.faulty rect { stroke: var(--alarm); stroke-width: 3; }
.box.missing rect { stroke-dasharray: 7 4; }
.box:hover rect, .box.chosen rect { stroke: var(--text); stroke-width: 3; }
.box:focus-visible rect { stroke: var(--needs); stroke-width: 5; }
.arrow > path { fill: none; stroke: var(--line); stroke-width: 1.1; marker-end: url(#plain); }
.provider > path { stroke-dasharray: 8 4; }
.proxy > path { stroke-dasharray: 2 3; }
.subscription > path { stroke-dasharray: 10 3 2 3; }
.arrow.needs > path { stroke: var(--needs); stroke-width: 2.4; marker-end: url(#needs); }
.arrow.users > path { stroke: var(--users); stroke-width: 2.4; marker-end: url(#users); }
.arrow.faulty > path { stroke: var(--alarm); stroke-width: 3; marker-end: url(#alarm); }
#plain { fill: var(--line); }
#needs { fill: var(--needs); }
#users { fill: var(--users); }
#alarm, .alarm circle { fill: var(--alarm); }
.alarm path { stroke: var(--panel); stroke-width: 2.4; stroke-linecap: round; }
.far .note, .far .tally { display: none; }
.far .label { transform: translate(6px, 19px) scale(var(--grow)) translate(-9px, -12.5px); }
.far .alarm > * { transform: scale(1.6); }
.remote .box .alarm > * { transform: scale(7); }
.far .arrow:is(.lit, .faulty) > path { vector-effect: non-scaling-stroke; stroke-width: 2; }
.quiet { display: none; }
.quiet.lit, main:has(#everything:checked) .quiet { display: inline; }
.dimmed .box:not(.lit, :hover, :focus-visible) { fill-opacity: .3; stroke-opacity: .3; }
.dimmed .arrow:not(.lit) { opacity: .16; }

@media (max-width: 760px) {
  body { grid-template: minmax(0, 2fr) minmax(0, 3fr) / minmax(0, 1fr); }
  aside { border-right: 0; border-bottom: 1px solid var(--rule); }
}
`;
}
