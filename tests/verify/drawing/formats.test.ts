import { createLocator } from "@locus/di";
import { toDot, toHtml, toMermaid } from "@locus/di/verify";
import { assertEquals, assertMatch, assertNotMatch, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../../support/errors.ts";
import { application, graphFullOf, ODD_NAMES, plainGraph } from "./fixtures/graphs.ts";
import { shop } from "./fixtures/shop.ts";

const pair = plainGraph(["A", "B"], [[0, 1]]);
const withNode = (change) => ({
  ...pair,
  nodes: [{ ...pair.nodes[0], ...change }, pair.nodes[1]],
});
const withEdge = (change) => ({
  ...pair,
  edges: [{ ...pair.edges[0], ...change }],
});
const withProblem = (change) => ({
  ...pair,
  problems: [{ code: "CYCLE", message: "A loop", nodes: ["id0"], edges: [0], ...change }],
});

for (const draw of [toMermaid, toDot, toHtml]) {
  describe(draw.name, () => {
    it("refuses what is no graph, and says what is wrong with it", () => {
      for (
        const [value, words] of [
          [undefined, "graphOf(locator)"],
          [null, "graphOf(locator)"],
          [JSON.stringify(pair), "JSON.parse"],
          [createLocator([]), "is a locator"],
          [Promise.resolve(pair), "await"],
          [{}, "nodes is not an array"],
          [{ ...pair, name: 1 }, "name is not a string"],
          [{ ...pair, nodes: [null] }, "nodes[0] is not an object"],
          [withNode({ label: 1 }), "nodes[0].label"],
          [withNode({ scope: null }), "nodes[0].scope"],
          [withNode({ qualifiers: [1] }), "nodes[0].qualifiers[0]"],
          [withNode({ id: "id1" }), "nodes[1].id is not unique"],
          [withEdge({ to: "nowhere" }), "edges[0].to"],
          [withEdge({ via: '"><b>' }), "edges[0].via"],
          [withProblem({ nodes: ["nowhere"] }), "problems[0].nodes[0]"],
          [withProblem({ edges: ["length"] }), "problems[0].edges[0]"],
        ]
      ) {
        assertStringIncludes(
          assertThrowsCode(() => draw(value), "INVALID").message,
          words,
        );
      }
    });

    it("gives the same text for the same wiring, also from JSON, and leaves the graph alone", () => {
      const graph = application(200);
      const json = JSON.stringify(graph);
      const text = draw(graph);
      assertEquals(JSON.stringify(graph), json);
      assertEquals(draw(JSON.parse(json)), text);
      assertEquals(draw(application(200)), text);
    });

    it("gives each of many scopes a colour of its own", () => {
      const graph = plainGraph(
        Array.from({ length: 30 }, (_, place) => `S${place}`),
      );
      for (const node of graph.nodes) node.scope = node.label;
      const fills = draw(graph).match(
        /(?<=fill:|fillcolor="|rx="6" fill=")#(?!ffffff|16202a)\w{6}\b/g,
      );
      assertEquals(new Set(fills).size, 30);
    });

    it("names the locator of a service only where that is not the graph's", () => {
      assertStringIncludes(draw(withNode({ locator: "parent" })), "Singleton · in parent");
      assertNotMatch(draw(pair), /· in /);
    });

    it("draws a graph with nothing in it", () => {
      assertNotMatch(draw(plainGraph([])), /NaN|undefined|="-?Infinity/);
    });
  });
}

const idOf = (label) => `n${shop.nodes.findIndex((node) => node.label === label)}`;
const linesIn = (text) => text.split("\n").map((line) => line.trim());

describe("a Mermaid flowchart", () => {
  it("tells the kinds of arrow apart, and marks problems in words", () => {
    const text = toMermaid(shop);
    assertStringIncludes(text, `${idOf("Checkout")} --> ${idOf("Payments")}\n`);
    assertStringIncludes(
      text,
      `${idOf("Checkout")} -.->|"provider"| ${idOf("Cart")}\n`,
    );
    assertStringIncludes(
      text,
      `${idOf("AuditTrail")} -.->|"proxy"| ${idOf("Session")}\n`,
    );
    assertStringIncludes(
      text,
      `${idOf("Invoices")} -->|"⚠ CYCLE"| ${idOf("SqlLedger")}\n`,
    );
    assertStringIncludes(text, '["Mailer<br>missing<br>⚠ UNSATISFIED"]');
  });

  it("writes the punctuation of a name as entities", () => {
    for (const [name, shown] of ODD_NAMES) {
      const [, label] = linesIn(toMermaid(plainGraph([name])))[1].match(
        /^n0\["(.*)<br>Singleton"\]$/,
      );
      assertNotMatch(label.replace(/#\d+;/g, ""), /[!-/:-@[-`{-~]/);
      const decoded = label.replace(
        /#(\d+);/g,
        (_, code) => String.fromCharCode(code),
      );
      assertNotMatch(decoded, /\$\$|fa:fa-|\\n/);
      assertEquals(decoded.replaceAll("\u2060", ""), shown);
    }
  });
});

describe("a DOT graph", () => {
  it("tells the kinds of arrow apart, and marks problems in words", () => {
    const text = toDot(shop);
    const arrow = (from, to) => `${idOf(from)} -> ${idOf(to)}`;
    assertStringIncludes(text, `${arrow("Checkout", "Payments")};`);
    assertStringIncludes(
      text,
      `${arrow("Checkout", "Cart")} [label="provider", style=dashed]`,
    );
    assertStringIncludes(
      text,
      `${arrow("AuditTrail", "Session")} [label="proxy", style=dotted]`,
    );
    assertStringIncludes(
      text,
      `${arrow("Invoices", "SqlLedger")} [label="⚠ CYCLE", color=`,
    );
    assertMatch(
      text,
      /label="Mailer\\nmissing\\n⚠ UNSATISFIED", style="[\w,]*dashed"/,
    );
  });

  it("keeps every text inside its quotes", () => {
    const skeleton = (name) => toDot(graphFullOf(name)).replace(/"(?:[^"\\\n]|\\[n"\\])*"/g, "Q");
    for (const [name] of ODD_NAMES) {
      assertEquals(skeleton(name), skeleton("plain"));
    }
  });
});
