/** Stands in for `@std/testing/mock`, on the same terms as assert.ts. */
import { assertEquals, AssertionError } from "./assert.ts";

// deno-lint-ignore no-explicit-any
type Any = any;

export interface SpyCall<Self = Any, Args extends unknown[] = Any[], Return = Any> {
  args: Args;
  returned?: Return;
  error?: Error;
  self?: Self;
}

export interface Spy<Self = Any, Args extends unknown[] = Any[], Return = Any> {
  (this: Self, ...args: Args): Return;
  calls: SpyCall<Self, Args, Return>[];
}

export interface MethodSpy<Self = Any, Args extends unknown[] = Any[], Return = Any>
  extends Spy<Self, Args, Return>, Disposable {
  restored: boolean;
  restore(): void;
}

export class MockError extends Error {
  override name = "MockError";
}

const spies = new WeakSet<object>();

export function spy(): Spy<Any, Any[], undefined>;
export function spy<Self, Args extends unknown[], Return>(
  func: (this: Self, ...args: Args) => Return,
): Spy<Self, Args, Return>;
export function spy<Self>(self: Self, property: keyof Self): MethodSpy<Self>;
export function spy(target: Any = () => {}, property?: PropertyKey): Spy {
  return property === undefined ? record(target) : stub(target, property, target[property]);
}

export function stub<Self>(
  self: Self,
  property: keyof Self,
  func: (this: Self, ...args: Any[]) => unknown = () => {},
): MethodSpy<Self> {
  const original = self[property];
  const name = String(property);
  if (typeof original !== "function") throw new MockError(`${name} is not a method`);
  if (spies.has(original)) throw new MockError(`${name} is already spied on`);
  const own = Object.getOwnPropertyDescriptor(self, property);
  if (own?.configurable === false) throw new MockError(`${name} is not configurable`);

  const restore = () => {
    if (method.restored) throw new MockError(`${name} is already restored`);
    method.restored = true;
    if (own) Object.defineProperty(self, property, own);
    else delete self[property];
  };
  const method = Object.assign(record(func), {
    restored: false,
    restore,
    [Symbol.dispose]: restore,
  });
  Object.defineProperty(self, property, { configurable: true, value: method });
  return method;
}

export function assertSpyCalls(spy: Pick<Spy, "calls">, expectedCalls: number): void {
  if (spy.calls.length === expectedCalls) return;
  throw new AssertionError(`Expected ${expectedCalls} calls, got ${spy.calls.length}`);
}

export function assertSpyCallArgs<Args extends unknown[]>(
  spy: Pick<Spy, "calls">,
  callIndex: number,
  expected: Args,
): Args {
  const call = spy.calls[callIndex];
  if (call === undefined) throw new AssertionError(`There is no call ${callIndex}`);
  assertEquals<unknown[]>(call.args, expected);
  return call.args as Args;
}

function record(func: (...args: Any[]) => unknown): Spy {
  const calls: SpyCall[] = [];
  function recorder(this: unknown, ...args: unknown[]) {
    const call: SpyCall = this ? { args, self: this } : { args };
    try {
      return call.returned = func.apply(this, args);
    } catch (error) {
      throw call.error = error as Error;
    } finally {
      calls.push(call);
    }
  }
  spies.add(recorder);
  return Object.assign(recorder, { calls });
}
