import { contract, createLocator, PerLookup, RequestScoped, Singleton } from "@locus/di";
import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { describe, it } from "node:test";
import { Clock } from "../support/clock.ts";
import { checkRuns } from "./runs.ts";

const SCOPES = { Singleton, RequestScoped, PerLookup };
const LONGER_THAN_ANY_PROGRAM = 100_000;

const aService = fc.record({
  depth: fc.nat(2),
  scope: fc.constantFrom("Singleton", ...Object.keys(SCOPES)),
  needs: fc.array(fc.nat(5), { maxLength: 3 }),
  /** How long each call of its factory takes; they repeat. */
  takes: fc.array(fc.constantFrom(0, 1, 3, 7, 30), { minLength: 1, maxLength: 3 }),
});

const aProgram = fc.record({
  limits: fc.array(fc.constantFrom(2, 5, 20, Infinity), { minLength: 3, maxLength: 3 }),
  services: fc.array(aService, { minLength: 2, maxLength: 6 }),
  lookups: fc.array(fc.record({ at: fc.nat(12), service: fc.nat(5), request: fc.nat(1) }), {
    minLength: 2,
    maxLength: 8,
  }),
  /** Of a locator or a request, while the lookups run. */
  closes: fc.array(fc.record({ at: fc.nat(20), owner: fc.nat(4) }), { maxLength: 1 }),
});

/** Keeps the needs that a service can have: earlier ones that it sees, and that it may hold. */
function wire(drawn) {
  const services = [];
  for (const [index, { needs, ...rest }] of drawn.entries()) {
    const inject = needs.map((at) => services[at % index]).filter((other) =>
      other?.depth <= rest.depth && !(other.isScoped && rest.scope === "Singleton")
    );
    const isScoped = rest.scope === "RequestScoped" || inject.some((other) => other.isScoped);
    services.push({ ...rest, inject, isScoped, contract: contract(`S${index}`), calls: 0 });
  }
  return services;
}

async function play({ limits, services: drawn, lookups, closes }, count) {
  using clock = new Clock();
  const services = wire(drawn);
  const made = [];
  const faults = [];
  const checkAlive = (instance, taker) => {
    if (instance.destroyed > 0) faults.push(`${taker} got a destroyed ${instance.name}`);
  };
  const bind = (b, service) => {
    const { name } = service.contract;
    const open = async (...args) => {
      for (const arg of args) checkAlive(arg, name);
      const took = service.takes[service.calls++ % service.takes.length];
      await clock.sleep(took);
      return made[made.push({ name, service, took, destroyed: 0 }) - 1];
    };
    b.bindAsyncFactory(open, service.inject.map((other) => other.contract))
      .to(service.contract).in(SCOPES[service.scope]).disposedBy((it) => it.destroyed++);
  };
  const locators = [];
  for (const [depth, creationTimeout] of limits.entries()) {
    const binders = [(b) => services.forEach((it) => it.depth === depth && bind(b, it))];
    locators.push(
      locators.at(-1)?.createChild(binders, { creationTimeout }) ??
        createLocator(binders, { creationTimeout }),
    );
  }

  const requests = [0, 1].map(() => locators.at(-1).openScope(RequestScoped));
  let pending = lookups.length + closes.length;
  let isClosing = false;
  for (const { at, owner } of closes) {
    clock.sleep(at).then(async () => {
      isClosing = true;
      await [...locators, ...requests][owner][Symbol.asyncDispose]();
      pending--;
    });
  }
  for (const { at, service, request } of lookups) {
    clock.sleep(at).then(async () => {
      // A close lets its hooks look things up, and may destroy those as soon as they are made.
      const isDuringClose = isClosing;
      try {
        const instance = await requests[request].getAsync(
          services[service % services.length].contract,
        );
        count("answer");
        if (!isDuringClose) checkAlive(instance, "A lookup");
      } catch (error) {
        if (error.message.includes("took over")) count("timed out");
        else if (isClosing && ["SHUT_DOWN", "SCOPE_INACTIVE"].includes(error.code)) count("closed");
        else faults.push(error.message);
      }
      pending--;
    });
  }
  await clock.runUntil(LONGER_THAN_ANY_PROGRAM);
  assertEquals([faults, pending], [[], 0]);

  for (const { name, service, took } of made.filter(({ destroyed }) => destroyed > 0)) {
    // A per-lookup object goes with its consumer, and its time counts against that.
    if (isClosing || [service, ...service.inject].some(({ scope }) => scope === "PerLookup")) {
      continue;
    }
    count("late result");
    assert(took >= limits[service.depth], `${name} was abandoned within its own limit`);
  }
  let isShutDown = false;
  locators[0].shutdown().then(() => isShutDown = true);
  await clock.runUntil(2 * LONGER_THAN_ANY_PROGRAM);
  assert(isShutDown, "The shutdown hangs");
  assertEquals(made.filter(({ destroyed }) => destroyed !== 1).map(({ name }) => name), []);
}

describe("slow creations, in locators with different time limits", () => {
  const expected = ["answer", "timed out", "late result", "closed"];
  it("are abandoned by their own limit alone, are never given out late, and are destroyed once", () =>
    checkRuns(
      { runs: 1000, expected },
      (counts) =>
        fc.asyncProperty(
          aProgram,
          (program) =>
            play(program, (what) => counts[what] = (counts[what] ?? 0) + 1).catch((cause) => {
              throw new Error(`${fc.stringify(program)}\n${cause.message}`, { cause });
            }),
        ),
    ));
});
