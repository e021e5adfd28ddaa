import { countOf } from "../../../model/display.ts";
import { type Graph, VIAS } from "../../graph_data.ts";
import type { Sketch } from "../sketch.ts";
import { escapeHtml, visible } from "../text.ts";

/** The side of the page: the search field, the problems, and room for what the script lists. */
export function panelOf(graph: Graph, { title, boxes }: Sketch): string {
  const services = boxes.filter(({ node }) => node.kind !== "missing").length;
  const problems = graph.problems.length;
  const items = graph.problems.map(({ code, message }) => {
    const [first, ...rest] = message.replace(/^\[locus\/\w+\] /, "").split("\n")
      .map((line) => escapeHtml(visible(line)));
    return `<li><button class="problem"><b>${escapeHtml(visible(code))}</b> ${first}</button>` +
      `<pre>${rest.map((line) => line.replace(/^ {2}/, "")).join("\n")}</pre></li>`;
  });
  return `<aside>
<header>
<h1>${escapeHtml(title)}</h1>
<p>${countOf(services, "service")} · ${countOf(graph.edges.length, "injection")}</p>
<input id="search" type="search" placeholder="Search  ( / )" aria-label="Search" autocomplete="off">
</header>
<div id="lists">
<section id="details" tabindex="-1" aria-live="polite"></section>
<section id="results" aria-live="polite"></section>
<section id="problems">
<h2>${problems > 0 ? countOf(problems, "problem") : "No problems"}</h2>
<ol>${items.join("\n")}</ol>
</section>
</div>
</aside>`;
}

/** Explains each colour, stroke and mark that the picture has. */
export function legendOf({ boxes, arrows, palette, faults }: Sketch, hasQuiet: boolean): string {
  const scopes = palette.map(({ scope, colour }) =>
    `<i class="chip" style="background:${colour}"></i>${escapeHtml(visible(scope))}`
  );
  const strokes = VIAS.filter((via) => arrows.some((arrow) => arrow.via === via)).map((via) =>
    `<svg class="${via}" width="34" height="10" aria-hidden="true"><path d="M1 5h32"/></svg>${via}`
  );
  const entries = [
    ...scopes,
    boxes.some(({ node }) => node.kind === "missing") && '<i class="chip missing"></i>missing',
    faults.length > 0 && '<i class="mark">!</i>problem',
    ...strokes,
    hasQuiet &&
    '<label><input id="everything" type="checkbox">draw the <code>+n</code> arrows to shared services</label>',
  ].filter(Boolean);
  return `<ul id="legend" aria-label="Legend">${entries.map((e) => `<li>${e}</li>`).join("")}</ul>`;
}

/** What the script knows of the graph, as JSON that cannot end its element. */
export function dataOf({ boxes, arrows, palette, faults }: Sketch): string {
  const services = boxes.map(({ node, label, note, swatch }) => ({
    label,
    note,
    colour: palette[swatch]?.colour,
    facts: Object.entries({
      Scope: node.scope,
      Kind: node.unbound ? `${node.kind}, unbound` : node.kind,
      Contracts: node.contracts.join(", "),
      Name: node.name,
      Qualifiers: node.qualifiers.join(" "),
      Rank: node.rank ? String(node.rank) : "",
      Locator: node.locator,
    }).flatMap(([term, value]) => value ? [[term, visible(value)]] : []),
  }));
  const links = arrows.map(({ from, to, via, sites }) => ({ user: from, need: to, via, sites }));
  return JSON.stringify({ services, links, faults }).replaceAll("<", "\\u003c");
}
