import {
  type Binder,
  Context,
  createLocator,
  defineScope,
  type OpenScope,
  RequestScoped,
  Service,
} from "@locus/di";
import {
  enterScope,
  ImmediateController,
  ImmediateErrorHandler,
  type Operation,
  OperationManager,
  operationOf,
  runFlow,
  withScope,
} from "@locus/di/scopes";
import type { IsExact } from "@std/testing/types";
import { Port, Url } from "./fixtures.ts";

/** `value(x).is<T>(true)` compiles only if `x` is exactly a `T`. */
declare function value<T>(value: T): { is<U>(proof: IsExact<T, U>): void };
declare const b: Binder;
declare const open: OpenScope;

const locator = createLocator();
const PerJob = defineScope("PerJob", { within: [RequestScoped], proxy: true });

// Current scopes
value(withScope(locator, PerJob, (open) => open.get(Port))).is<Promise<number>>(true);
value(withScope(locator, PerJob, (open) => open.getAsync(Port))).is<Promise<number>>(true);
value(enterScope(open, () => locator.get(Port))).is<number>(true);
value(runFlow(locator, () => locator.getAsync(Port))).is<Promise<number>>(true);
// @ts-expect-error: a scope is not its name
withScope(locator, "RequestScoped", () => {});
// @ts-expect-error: a scope is not an open one
enterScope(RequestScoped, () => {});
// @ts-expect-error: the seed has the wrong type
withScope(locator, PerJob, (open) => open.seed(Port, "25"));

// Scopes of one's own
// @ts-expect-error: no such option
defineScope("PerStep", { inside: PerJob });
// @ts-expect-error: an open scope is no scope
defineScope("PerStep", { within: open });
b.provide(Context).constant({
  scope: PerJob,
  current: (asker) => asker.get(Port) > 0 ? open : undefined,
});
// @ts-expect-error: a context answers at once
b.provide(Context).constant({ scope: PerJob, current: () => Promise.resolve(open) });

// Operations
const job = locator.get(OperationManager).create<{ attempt: number }>(PerJob);
value(job.seed(Url, "db:").resume((own) => own.data?.attempt)).is<Promise<number | undefined>>(
  true,
);
// @ts-expect-error: the data has the wrong type
job.data = "first";
// @ts-expect-error: the seed has the wrong type
job.seed(Url, 25);

@Service({ scope: PerJob, inject: [operationOf<string>(PerJob)] })
export class Step {
  constructor(readonly job: Operation<string>) {}
}

// Immediate
b.provide(ImmediateErrorHandler).constant({
  postConstructFailed: ({ rank }) => value(rank).is<number>(true),
});
// @ts-expect-error: resume() and suspend() change the state
locator.get(ImmediateController).state = "running";
