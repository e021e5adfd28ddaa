import { checkList } from "../../model/checks.ts";
import { invalid, unexpected } from "../../model/errors.ts";
import {
  type Graph,
  type GraphEdge,
  type GraphNode,
  type GraphProblem,
  VIAS,
} from "../graph_data.ts";

const EXPECTED = "what graphOf(locator) returns, or JSON.parse of its JSON";

/** Refuses what is no graph. Unknown keys, kinds and codes pass, as a later release may add some. */
export function checkGraph(graph: Graph): void {
  if (graph instanceof Promise) invalid("The graph is a promise", "await it first");
  if (typeof graph !== "object" || !graph) unexpected("The graph", graph, EXPECTED);
  if ("getDescriptors" in graph) invalid("The graph is a locator", "pass graphOf(locator)");
  const ids = new Set<unknown>();
  const checkId = (path: string, id: unknown) => demand(ids.has(id), path, "the id of a node");

  checkRecords<GraphNode>("nodes", graph.nodes, (node, path) => {
    checkStrings(path, node, ["id", "label", "kind", "locator"]);
    checkStrings(path, node, (["scope", "name"] as const).filter((key) => node[key] !== undefined));
    demand(!ids.has(node.id), `${path}.id`, "unique");
    demand(node.rank === undefined || typeof node.rank === "number", `${path}.rank`, "a number");
    for (const key of ["contracts", "qualifiers"] as const) {
      checkEach(`${path}.${key}`, node[key], checkString);
    }
    ids.add(node.id);
  });
  checkRecords<GraphEdge>("edges", graph.edges, (edge, path) => {
    checkId(`${path}.from`, edge.from);
    checkId(`${path}.to`, edge.to);
    checkString(`${path}.site`, edge.site);
    demand(VIAS.includes(edge.via), `${path}.via`, `one of ${VIAS.join(", ")}`);
  });
  checkRecords<GraphProblem>("problems", graph.problems, (problem, path) => {
    checkStrings(path, problem, ["code", "message"]);
    checkEach(`${path}.nodes`, problem.nodes, checkId);
    checkEach(`${path}.edges`, problem.edges, (path, place) => {
      const known = Number.isInteger(place) && graph.edges[place as number] !== undefined;
      demand(known, path, "the place of an edge");
    });
  });
  checkString("name", graph.name);
}

function demand(holds: boolean, path: string, expected: string): void {
  if (!holds) invalid(`In the graph, ${path} is not ${expected}`, `pass ${EXPECTED}`);
}

function checkString(path: string, value: unknown): void {
  demand(typeof value === "string", path, "a string");
}

function checkStrings<T>(path: string, record: T, keys: readonly (keyof T & string)[]): void {
  for (const key of keys) checkString(`${path}.${key}`, record[key]);
}

function checkEach(
  path: string,
  list: unknown,
  check: (path: string, item: unknown) => void,
): void {
  demand(Array.isArray(list), path, "an array");
  checkList(path, list, (item, place) => check(`${path}[${place}]`, item));
}

function checkRecords<T>(
  path: string,
  list: unknown,
  check: (record: T, path: string) => void,
): void {
  checkEach(path, list, (path, item) => {
    demand(typeof item === "object" && item !== null, path, "an object");
    check(item as T, path);
  });
}
