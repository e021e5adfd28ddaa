/** Stands in for `@std/testing/types`, on the same terms as assert.ts. */

/** Compiles only if `T` is the value given. */
export function assertType<T extends boolean>(_expectTrue: T): void {}

/** Whether the compiler holds two types to be identical, so `any` equals only `any`. */
export type IsExact<T, U> = (<V>() => V extends T ? 1 : 2) extends <V>() => V extends U ? 1 : 2
  ? true
  : false;
