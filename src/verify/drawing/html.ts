import type { Graph } from "../graph_data.ts";
import { CAMERA_SCRIPT } from "./page/camera_script.ts";
import { dataOf, legendOf, panelOf } from "./page/panel.ts";
import { pictureOf } from "./page/picture.ts";
import { SELECTION_SCRIPT } from "./page/selection_script.ts";
import { styleSheet } from "./page/style.ts";
import { sketchOf } from "./sketch.ts";
import { escapeHtml } from "./text.ts";

/** Lets the page run its own script and no other. A test gives the new value when that changes. */
const SCRIPT_HASH = "sha256-pa5XVsGE6cgElBwSLNpqoMVk4CD1pvLXCEWtRV8N0bk=";

/**
 * Draws a graph as one HTML page that needs no network. It has search, a list of the problems, and
 * each service's dependencies and dependents a click away.
 *
 * @example
 * ```ts
 * import { createLocator, Service } from "@locus/di";
 * import { graphOf, toHtml } from "@locus/di/verify";
 * import { assertStringIncludes } from "@std/assert";
 *
 * @Service()
 * class Clock {}
 *
 * const page = toHtml(graphOf(createLocator([Clock], { name: "shop" })));
 * assertStringIncludes(page, "<h1>shop</h1>");
 * ```
 */
export function toHtml(graph: Graph): string {
  const sketch = sketchOf(graph);
  const { svg, hasQuietArrows } = pictureOf(sketch);
  const policy = `default-src 'none'; script-src '${SCRIPT_HASH}'; style-src 'unsafe-inline'; ` +
    "img-src data:; base-uri 'none'; form-action 'none'";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(sketch.title)} · Locus</title>
<link rel="icon" href="data:,">
<style>${styleSheet()}</style>
</head>
<body>
${panelOf(graph, sketch)}
<main>
<div id="zoom">
<button data-key="-" aria-label="Zoom out">−</button>
<button data-key="+" aria-label="Zoom in">+</button>
<button data-key="0">Fit</button>
</div>
${svg}
${legendOf(sketch, hasQuietArrows)}
</main>
<script id="data" type="application/json">${dataOf(sketch)}</script>
<script type="module">${CAMERA_SCRIPT}${SELECTION_SCRIPT}</script>
</body>
</html>
`;
}
