import { contract, createLocator, RequestScoped, Singleton } from "../../mod.ts";
import { application, bystanders, graph, rotation } from "../fixtures/generated.ts";
import { Client, Handler, Limiter, Repository, Session, Shared } from "../fixtures/services.ts";
import type { Library } from "../library.ts";

const TenantId = contract<number>("TenantId");
const RequestId = contract<number>("RequestId");
const Limit = contract<number>("Limit");

/** Locus, through binders, with classes as contracts. */
export const library: Library = {
  singleton() {
    const types = rotation.map((recipe) => recipe.class);
    const locator = createLocator([(b) => {
      for (const type of types) b.bind(type).in(Singleton);
    }]);
    return (turn) => locator.get(types[turn]!);
  },

  perLookup() {
    const types = rotation.map((recipe) => recipe.class);
    const locator = createLocator([(b) => {
      for (const type of types) b.bind(type);
    }]);
    return (turn) => locator.get(types[turn]!);
  },

  graph() {
    const root = graph[0]!.class;
    const locator = createLocator([(b) => {
      b.bind(Shared).in(Singleton);
      for (const recipe of graph) b.bind(recipe.class, recipe.needs);
    }]);
    return () => locator.get(root);
  },

  child() {
    const parent = createLocator([(b) => {
      b.bind(Shared).in(Singleton);
    }]);
    return (turn) => {
      const child = parent.createChild([(b) => {
        b.bindConstant(turn).to(TenantId);
        b.bind(Client, [TenantId, Shared]).in(Singleton);
      }]);
      const client = child.get(Client);
      child.shutdown();
      return client;
    };
  },

  request() {
    const locator = createLocator([(b) => {
      b.bind(Shared).in(Singleton);
      b.bindSeed(RequestId).in(RequestScoped);
      b.bind(Session, [RequestId]).in(RequestScoped);
      b.bind(Repository, [Session, Shared]).in(RequestScoped);
      b.bind(Handler, [Session, Repository]).in(RequestScoped);
    }]);
    return (turn) => {
      const scope = locator.openScope(RequestScoped);
      scope.seed(RequestId, turn);
      const session = scope.get(Session);
      const repository = scope.get(Repository);
      const handler = scope.get(Handler);
      scope.close();
      return [session, repository, handler];
    };
  },

  commit() {
    const unrelated = bystanders[0]!;
    const locator = createLocator([(b) => {
      b.bindConstant(-1).to(Limit);
      b.bind(Limiter, [Limit]);
      for (const type of bystanders) b.bind(type).in(Singleton);
    }]);
    for (const type of bystanders) locator.get(type);
    return (turn) => {
      locator.install([(b) => {
        b.replace([(b) => {
          b.bindConstant(turn).to(Limit);
        }]);
      }]);
      return [locator.get(Limiter), locator.get(unrelated)];
    };
  },

  startUp() {
    const root = application[0]!.class;
    return () =>
      createLocator([(b) => {
        b.bind(Shared).in(Singleton);
        for (const recipe of application) {
          b.bind(recipe.class, recipe.needs).in(Singleton);
        }
      }]).get(root);
  },
};
