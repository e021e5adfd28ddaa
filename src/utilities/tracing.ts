import { type Binder, hasOwn } from "../declare/binder.ts";
import { ConfigurationListener } from "../kernel/extension/configuration_listener.ts";
import { JustInTimeResolver } from "../kernel/extension/just_in_time.ts";
import { ValidationService } from "../kernel/extension/validation.ts";
import { ServiceLocator } from "../kernel/service_locator.ts";
import { toCriteria } from "../model/filter.ts";
import { Singleton } from "../model/scope.ts";
import { systemContract } from "../model/system.ts";
import { checkReportOptions, type ReportOptions } from "./dump.ts";
import { type Trace, Tracer } from "./tracer.ts";

/** By sink and filter, so that asking for one trace twice does not double its lines. */
const traces = /* @__PURE__ */ new WeakMap<object, WeakMap<object, Trace>>();

/**
 * Makes a binder that reports binds, unbinds and lookups, a line each, in its locator and the
 * descendants. No line shows a constant or a service, and a sink that throws changes no result.
 * It slows every lookup that it watches, so narrow it with a filter outside development.
 *
 * @example
 * ```ts
 * import { contract, createLocator } from "@locus/di";
 * import { tracing } from "@locus/di/utilities";
 * import { assertEquals } from "@std/assert";
 *
 * const Port = contract<number>("Port");
 * const lines: string[] = [];
 * const locator = createLocator([tracing({ sink: (line) => lines.push(line), filter: Port })]);
 * locator.getService(Port);
 * assertEquals(lines, ["[root] miss: optional Port"]);
 * ```
 */
export function tracing(options: ReportOptions = {}): (binder: Binder) => void {
  const trace = traceFor(options);
  return (b) => {
    if (hasOwn(b, trace.marker)) return;
    b.bindFactory((locator) => new Tracer(locator, trace), [ServiceLocator])
      .to(trace.marker).to(ValidationService).to(JustInTimeResolver).to(ConfigurationListener)
      // Ahead of the other validators, so that it sees what they refuse.
      .in(Singleton).ranked(Number.MAX_SAFE_INTEGER);
  };
}

function traceFor(options: ReportOptions): Trace {
  const { sink, filter } = checkReportOptions(options);
  const criteria = toCriteria(filter);
  const key = options.filter ?? sink;
  const known = traces.get(sink) ?? new WeakMap<object, Trace>();
  if (!known.has(key)) {
    const trace = { marker: systemContract("Tracer"), sink, criteria, busy: false };
    traces.set(sink, known.set(key, trace));
  }
  return known.get(key)!;
}
