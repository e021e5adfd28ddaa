import { check } from "./check.ts";
import { application, bystanders, graph, rotation } from "./fixtures/generated.ts";
import type { Recipe } from "./fixtures/recipe.ts";
import { Client, Handler, Limiter, Repository, Session, Shared } from "./fixtures/services.ts";
import type { Library, Operation } from "./library.ts";

/** One thing to time, the same for every library. */
export interface Scenario {
  readonly name: string;
  /** How many operations run between two readings of the clock. */
  readonly batchSize: number;
  /** Sets the library up and returns its operation. Throws if that gives a wrong result. */
  prepare(library: Library): Operation;
}

/** Turns for the checks: several, since a library may take another path once it is warm. */
const TURNS = [1, 2, 3, 4];

function countDistinct(values: unknown[]): number {
  return new Set(values).size;
}

/** Checks that `root` is wired as `recipes` say, and lists it with all that it holds. */
function walk(root: unknown, recipes: readonly Recipe[], type = recipes[0]!.class): object[] {
  check(root instanceof type, `an instance of ${type.name}`);
  const needs = recipes.find((recipe) => recipe.class === type)?.needs ?? [];
  const fields = Object.values(root);
  return [root, ...needs.flatMap((need, index) => walk(fields[index], recipes, need))];
}

/** Checks that each turn gives its class, and `distinct` objects over all of its lookups. */
function checkRotation(get: Operation, distinct: number, expectation: string): void {
  rotation.forEach(({ class: type }, turn) => {
    const results = TURNS.map(() => get(turn));
    check(results.every((result) => result instanceof type), `an instance of ${type.name}`);
    check(countDistinct(results) === distinct, expectation);
  });
}

/** Every scenario, in the order of the report. */
export const scenarios: readonly Scenario[] = [
  {
    name: "singleton",
    batchSize: 1000,
    prepare(library) {
      const get = library.singleton();
      checkRotation(get, 1, "the same object from each lookup");
      return get;
    },
  },
  {
    name: "per-lookup",
    batchSize: 1000,
    prepare(library) {
      const get = library.perLookup();
      checkRotation(get, TURNS.length, "a new object from each lookup");
      return get;
    },
  },
  {
    name: "graph",
    batchSize: 1000,
    prepare(library) {
      const get = library.graph();
      const objects = TURNS.flatMap((turn) => walk(get(turn), graph));
      const shared = objects.filter((object) => object instanceof Shared);
      check(countDistinct(shared) === 1, "one singleton under every leaf");
      check(countDistinct(objects) === 15 * TURNS.length + 1, "15 new objects from each lookup");
      return get;
    },
  },
  {
    name: "child",
    batchSize: 100,
    prepare(library) {
      const useChild = library.child();
      const clients = TURNS.map((turn) => {
        const client = useChild(turn);
        check(client instanceof Client && client.tenantId === turn, "the child's own constant");
        check(client.shared instanceof Shared, "the parent's singleton");
        return client;
      });
      check(countDistinct(clients) === TURNS.length, "a client for each child");
      check(countDistinct(clients.map(({ shared }) => shared)) === 1, "one singleton for all");
      return useChild;
    },
  },
  {
    name: "request",
    batchSize: 100,
    prepare(library) {
      const serve = library.request();
      const requests = TURNS.map((turn) => {
        const [session, repository, handler] = serve(turn);
        check(session instanceof Session && session.requestId === turn, "the request's own seed");
        check(repository instanceof Repository && handler instanceof Handler, "three services");
        check(repository.shared instanceof Shared, "the singleton");
        check(repository.session === session && handler.session === session, "one session");
        check(handler.repository === repository, "one repository");
        return { scoped: [session, repository, handler], shared: repository.shared };
      });
      const scoped = requests.flatMap((request) => request.scoped);
      check(countDistinct(scoped) === scoped.length, "no scoped service in two requests");
      check(countDistinct(requests.map(({ shared }) => shared)) === 1, "one singleton for all");
      return serve;
    },
  },
  {
    name: "commit",
    batchSize: 100,
    prepare(library) {
      const swap = library.commit();
      const unrelated = TURNS.map((turn) => {
        const [limiter, bystander] = swap(turn);
        check(limiter instanceof Limiter && limiter.limit === turn, "the new constant");
        check(bystander instanceof bystanders[0]!, "the first bystander");
        return bystander;
      });
      check(countDistinct(unrelated) === 1, "the unrelated singleton to outlive each commit");
      return swap;
    },
  },
  {
    name: "start-up",
    batchSize: 10,
    prepare(library) {
      const start = library.startUp();
      const runs = TURNS.map((turn) => walk(start(turn), application));
      check(runs.every((objects) => countDistinct(objects) === 100), "100 singletons");
      check(countDistinct(runs.flat()) === 100 * TURNS.length, "nothing kept between start-ups");
      return start;
    },
  },
];
