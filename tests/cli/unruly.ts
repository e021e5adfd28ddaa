const LOCUS = `import { contract, createLocator, forward, Service } from "@locus/di";`;
const SOUND = `export { binders } from "./sound.ts";`;

/** Modules that misbehave, or that the command could misread. */
export const UNRULY = {
  "noisy.ts": `${SOUND}
    console.log("by log"); console.table(["by table"]); process.stdout.write("by write\\n");
    process.on("exit", () => console.log("at exit"));
    setInterval(() => {}, 1000);`,
  "throws.ts": `throw new Error("DATABASE_URL is not set");`,
  "exits.ts": `${SOUND} process.exit(0);`,
  "hangs.ts": `${SOUND} await new Promise((resolve) => setTimeout(resolve, 1e6));`,
  "rejects.ts": `${SOUND} Promise.reject(new Error("No connection"));`,
  "empty.ts": `export const binders = [];`,
  "foreign.ts": `import { createLocator } from "./copy/mod.ts"; export default createLocator();`,
  "foreign_binder.ts": `import { AbstractBinder } from "./copy/mod.ts";
    export default [new (class extends AbstractBinder {})()];`,
  "foreign_contract.ts": `import { contract } from "./copy/mod.ts";
    export default [(b) => b.bindConstant(1).to(contract("Port"))];`,
  "lookalikes.ts": `${LOCUS} ${SOUND}
    @Service({ proxy: true }) class Index { constructor() { process.exit(9); } }
    export const locator = createLocator([Index]).get(Index);
    export const facade = { createDynamicConfiguration() {} };
    export default { bindAsyncFactory() {} };`,
  "bad_binder.ts": `export default [() => { throw new Error("No licence key"); }];`,
  "refused.ts": `export default [(b) => b.bindConstant(1)];`,
  "closed.ts": `${LOCUS} export const app = createLocator(); await app.shutdown();`,
  "family.ts": `${LOCUS} import { Checkout } from "./services/checkout.ts";
    export const app = createLocator([Checkout], { name: "app" });
    export const tenant = app.createChild([], { name: "tenant" });`,
  "namesakes.ts": `${LOCUS} export default [(b) => {
    b.bindConstant(1).to(contract("Port"));
    b.bindConstant(2).to(contract("Port"));
    b.bind(class Clock {}).to(contract("Time"));
    b.bindFactory(() => 3, [forward(() => undefined)]).to(contract("Cyclic"));
  }];`,
  "large.ts": `${LOCUS} export default [(b) => {
    for (let i = 0; i < 100; i++) b.bindConstant(i).to(contract(String(i).padEnd(5000, "x")));
  }];`,
};
