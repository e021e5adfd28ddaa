/** Why a value will not do. It is worded here, never by a validator, so it holds no value. */
export class Misfit {
  /** `path` leads from the value to the part of it that is at fault. */
  constructor(readonly flaws: readonly { path: readonly string[]; fault: string }[]) {}
}

export const IS_MISSING = "is missing";

export const MISSING: Misfit = /* @__PURE__ */ new Misfit([{ path: [], fault: IS_MISSING }]);

export const ASYNCHRONOUS: Misfit = /* @__PURE__ */ new Misfit([{
  path: [],
  fault: "cannot be checked: its conversion is asynchronous, or threw; use a synchronous one",
}]);
