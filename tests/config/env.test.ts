import { createLocator, Service } from "@locus/di";
import {
  configurationFrom,
  Configured,
  configured,
  fromEnv,
  fromProperties,
  Hub,
  Integer,
} from "@locus/di/config";
import { fetchHandler } from "@locus/di/edge";
import { assertEquals } from "@std/assert";
import process from "node:process";
import { describe, it } from "node:test";
import { z } from "zod";
import { assertThrowsCode } from "../support/errors.ts";
import { exchange } from "../support/http.ts";
import { startWorker } from "../support/workerd.ts";
import { contentsOf, linesOf, setUp } from "./fixtures/hubs.ts";

function template(type, ...keys) {
  const inject = keys.map((key) => typeof key === "string" ? configured(key) : key);
  return (b) =>
    b.bindFactory((...values) => values, inject).to(Array).withMetadata("configuredBy", type);
}

function read(binders, ...sources) {
  return contentsOf(createLocator([...binders, configurationFrom(...sources)]).get(Hub));
}

describe("fromEnv", () => {
  it("finds the variables of declared keys, and leaves all others out of the hub", () => {
    const keys = ["maxConnections", "connections", "SNMPPort", "http2-only", "tls.cert"];
    const env = {
      SERVER_HTTP_MAX_CONNECTIONS: "1",
      SERVER_EU_WEST_CONNECTIONS: "2",
      SERVER_MAX_CONNECTIONS: "3",
      SERVER_HTTP_SNMP_PORT: "4",
      SERVER_HTTP_HTTP2_ONLY: "5",
      SERVER_HTTP_TLS_CERT: "6",
      SERVER_SOFTWARE: "cgi",
      PATH: "/bin",
    };
    assertEquals(read([template("server", ...keys)], fromEnv(env)), {
      "server/DEFAULT": { maxConnections: "3" },
      "server/eu_west": { connections: "2" },
      "server/http": { maxConnections: "1", SNMPPort: "4", "http2-only": "5", "tls.cert": "6" },
    });
  });

  it("overrides a file key by key, in the file's spelling, and only from above", () => {
    const file = fromProperties("server.euWest.port=1\nserver.euWest.log-level=info");
    const env = fromEnv({ SERVER_EU_WEST_LOG_LEVEL: "debug", SERVER_EU_WEST_HOST: "h" });
    const binders = [template("server", "host")];
    assertEquals(read(binders, file, env), {
      "server/euWest": { port: "1", "log-level": "debug", host: "h" },
    });
    const low = read(
      [template("server", "port")],
      fromEnv({ SERVER_A_PORT: "2" }),
      fromProperties("server.a.port=1"),
    );
    assertEquals(low, { "server/a": { port: "1" } });
  });

  it("gives a variable to the longest type that it fits", () => {
    const binders = [template("db", "url"), template("dbReplica", "url")];
    assertEquals(read(binders, fromEnv({ DB_REPLICA_URL: "1", DB_REPLICA_EU_URL: "2" })), {
      "dbReplica/DEFAULT": { url: "1" },
      "dbReplica/eu": { url: "2" },
    });
  });

  it("takes a prefix, a type and an instance", () => {
    const binders = [template("server", "port"), template("other", "port")];
    const env = { APP_PORT: "1", APP_ADMIN_PORT: "2", PORT: "3", SMTP_PORT: "4" };
    assertEquals(read(binders, fromEnv(env, { prefix: "APP_", type: "server" })), {
      "server/DEFAULT": { port: "1" },
      "server/admin": { port: "2" },
    });
    assertEquals(read(binders, fromEnv(env, { type: "server", instance: "web" })), {
      "server/web": { port: "3" },
    });
  });

  it("for one type gives nothing to a whole bean of another", () => {
    const locator = createLocator([configurationFrom(fromEnv({ A_PORT: "1" }, { type: "db" }))]);
    const beans = ["db.a", "queue.a"].map((at) => locator.get(configured(`${at}.$bean`, z.any())));
    assertEquals(beans, [{ port: "1" }, {}]);
  });

  it("gives a schema for a whole bean all that is under its name", () => {
    const Pool = z.strictObject({ url: z.string(), maxSize: z.coerce.number() });
    const env = fromEnv({ DB_URL: "u", DB_MAX_SIZE: "4", DB_A_MAX_SIZE: "5", HOME: "/" });
    const { locator, layer } = setUp();
    layer.read(env);
    const loose = z.object(Pool.shape);
    assertEquals(locator.get(configured("db.$bean", loose)), { url: "u", maxSize: 4 });
    const binders = [template("db", configured("$bean", Pool))];
    assertEquals(read(binders, fromProperties("db.a.url=f"), env), {
      "db/a": { url: "f", maxSize: "5" },
    });
    assertEquals(read(binders, fromEnv({ DB_URL: "u", DB_MAX_SIZE: "4" })), {
      "db/DEFAULT": { url: "u", maxSize: "4" },
    });
  });

  it("serves services that are bound later, and keys that no one declared", () => {
    const { locator, layer } = setUp();
    layer.read(fromEnv({ SERVER_A_PORT: "1", RETRY_LIMIT: "2", BAD_A_PORT: "x" }));
    locator.install([template("server", "port")]);
    assertEquals(locator.get(Array), ["1"]);
    assertEquals(locator.get(configured("retryLimit", Integer)), 2);
    assertThrowsCode(
      () => locator.install([template("bad", configured("port", Integer))]),
      "REJECTED",
    );
  });

  it("names the variable of a bad or missing key", () => {
    const binder = template("server", configured("port", Boolean), configured("apiKey", String));
    const error = assertThrowsCode(
      () => read([binder], fromEnv({ SERVER_A_PORT: "x" })),
      "REJECTED",
    );
    assertEquals(linesOf(error), [
      '"server.a.port" (variable SERVER_A_PORT) is neither true nor false, for Array',
      '"server.a.apiKey" (variable SERVER_A_API_KEY) is missing, for Array',
    ]);
  });

  it("reads process.env, as it was", () => {
    process.env.LOCUS_TEST_COLOUR = "red";
    const source = fromEnv(process.env, { prefix: "LOCUS_TEST" });
    delete process.env.LOCUS_TEST_COLOUR;
    assertEquals(createLocator([configurationFrom(source)]).get(configured("colour")), "red");
    assertThrowsCode(() => fromEnv({ get() {}, toObject() {} }), "INVALID");
    assertThrowsCode(() => fromEnv(undefined), "INVALID");
  });

  it("takes a Worker's text and JSON variables, and passes over its bindings", async () => {
    @Service()
    class Api {
      @Configured(String)
      apiKey;
      @Configured(z.object({ max: z.number() }))
      limits;
      @Configured(Integer)
      retries;
      @Configured(String, { default: "none" })
      cache;
      fetch() {
        return Response.json(this);
      }
    }
    const loop = {};
    loop.self = loop;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const bindings = { CACHE: new (class Kv {})(), ASSETS: { fetch }, LOOP: loop, RPC: proxy };
    const handler = fetchHandler([Api], Api, {
      fromEnv: (env) => [configurationFrom(fromEnv(env))],
    });
    const env = { API_KEY: "k", LIMITS: { max: 3 }, RETRIES: 2, ...bindings };
    const response = await handler(new Request("https://example.com/"), env);
    assertEquals(await response.json(), {
      apiKey: "k",
      limits: { max: 3 },
      retries: 2,
      cache: "none",
    });
    await handler.locator.shutdown();
  });

  it("does so in workerd", async () => {
    await using worker = await startWorker(new URL("./fixtures/worker.ts", import.meta.url), {
      bindings: { API_KEY: "k", LIMITS: { max: 3 } },
      kvNamespaces: ["CACHE"],
      d1Databases: ["DB"],
    });
    const { body } = await exchange(worker.url);
    assertEquals(JSON.parse(body), { apiKey: "k", limits: { max: 3 }, cache: "none", db: "none" });
  });
});
