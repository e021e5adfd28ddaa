import { type BindingScope, Container, type ResolutionContext as Context } from "inversify";
import { application, bystanders, graph, rotation } from "../fixtures/generated.ts";
import type { Recipe } from "../fixtures/recipe.ts";
import { Client, Handler, Limiter, Repository, Session, Shared } from "../fixtures/services.ts";
import type { Library } from "../library.ts";

/** For plans that are used many times: resolved values, turned into generated code. */
function containerOf(recipes: readonly Recipe[], defaultScope: BindingScope): Container {
  const container = new Container({ defaultScope, jitless: false });
  container.bind(Shared).toResolvedValue(() => new Shared()).inSingletonScope();
  for (const recipe of recipes) {
    container.bind(recipe.class).toResolvedValue(recipe.create, [...recipe.needs]);
  }
  return container;
}

/** inversify. Where a plan would be used once, dynamic values are faster: they need no planning. */
export const library: Library = {
  singleton() {
    const container = containerOf(rotation, "Singleton");
    const types = rotation.map((recipe) => recipe.class);
    return (turn) => container.get(types[turn]!);
  },

  perLookup() {
    const container = containerOf(rotation, "Transient");
    const types = rotation.map((recipe) => recipe.class);
    return (turn) => container.get(types[turn]!);
  },

  graph() {
    const container = containerOf(graph, "Transient");
    const root = graph[0]!.class;
    return () => container.get(root);
  },

  child() {
    const parent = containerOf([], "Singleton");
    return (turn) => {
      const child = new Container({ parent, defaultScope: "Singleton" });
      child.bind("TenantId").toConstantValue(turn);
      child.bind(Client).toDynamicValue((c: Context) =>
        new Client(c.get("TenantId"), c.get(Shared))
      );
      const client = child.get(Client);
      child.unbindAll();
      return client;
    };
  },

  request() {
    const parent = containerOf([], "Singleton");
    return (turn) => {
      // inversify's "Request" scope lasts for one `get`, so a request is a child container.
      const scope = new Container({ parent, defaultScope: "Singleton" });
      scope.bind("RequestId").toConstantValue(turn);
      scope.bind(Session).toDynamicValue((c: Context) => new Session(c.get("RequestId")));
      scope.bind(Repository).toDynamicValue((c: Context) =>
        new Repository(c.get(Session), c.get(Shared))
      );
      scope.bind(Handler).toDynamicValue((c: Context) =>
        new Handler(c.get(Session), c.get(Repository))
      );
      const session = scope.get(Session);
      const repository = scope.get(Repository);
      const handler = scope.get(Handler);
      scope.unbindAll();
      return [session, repository, handler];
    };
  },

  commit() {
    const container = new Container();
    container.bind("Limit").toConstantValue(-1);
    container.bind(Limiter).toDynamicValue((c: Context) => new Limiter(c.get("Limit")));
    for (const type of bystanders) {
      container.bind(type).toDynamicValue(() => new type()).inSingletonScope();
    }
    for (const type of bystanders) container.get(type);
    const unrelated = bystanders[0]!;
    return (turn) => {
      container.rebind("Limit").toConstantValue(turn);
      return [container.get(Limiter), container.get(unrelated)];
    };
  },

  startUp() {
    const wiring = application.map((recipe) => ({
      type: recipe.class,
      factory: recipe.factory(...recipe.needs),
    }));
    const root = application[0]!.class;
    return () => {
      const container = new Container({ defaultScope: "Singleton" });
      container.bind(Shared).toDynamicValue(() => new Shared());
      for (const { type, factory } of wiring) {
        container.bind(type).toDynamicValue(factory);
      }
      return container.get(root);
    };
  },
};
