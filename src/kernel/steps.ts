/** Work that yields each promise it has to wait for. */
export type Steps = Generator<unknown, void, unknown>;

/** Runs work as far as it goes without waiting. Returns a promise only if something remains. */
export function drive(steps: Steps, step = steps.next()): Promise<void> | undefined {
  for (; !step.done; step = steps.next()) {
    if (isThenable(step.value)) {
      return Promise.resolve(step.value).then(
        () => drive(steps),
        (error) => drive(steps, steps.throw(error)),
      );
    }
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Starts a lazy thenable, such as a query builder, here and now. Any other value stays as it is. */
export function started(result: unknown): unknown {
  return isThenable(result) ? Promise.resolve(result) : result;
}

/** Settles as `promise` does, or resolves to nothing after `limit` milliseconds. */
export function within<T>(limit: number, promise: Promise<T>): Promise<T | undefined> {
  if (limit === Infinity) return promise;
  // Not at once: Deno's first setTimeout runs the pending microtasks, in the middle of its caller.
  return Promise.resolve().then(() =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => resolve(undefined), limit);
      promise.then(resolve, reject).finally(() => clearTimeout(timer));
    })
  );
}

export function ignore(): void {}
