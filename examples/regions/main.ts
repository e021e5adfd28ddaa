/** A storage report for several regions, each in a child locator. Run it with `npm start`. */
import { createLocator } from "@locus/di";
import { Format } from "./contracts.ts";
import { JsonFormat } from "./formats.ts";
import { UsageReport } from "./services.ts";
import { RegionBinder, SharedBinder } from "./wiring.ts";

const log = (line: string) => console.log(`  ${line}`);

// Leaving the module shuts this down: each region, newest first, and then what they share.
await using root = createLocator([new SharedBinder(log)], { name: "storage" });
const regions = ["eu-west", "us-east", "ap-south"]
  .map((name) => root.createChild([new RegionBinder(name)], { name }));

console.log("Starting: one sign-in, and a connection for each region");
await Promise.all(regions.map((region) => region.getAsync(UsageReport)));

console.log("Reporting");
await printReports();

console.log("Swapping the format in the root, which every region follows");
root.install([(b) => b.replace([(b) => b.bind(JsonFormat).to(Format)])]);
await printReports();

console.log("Shutting down");

async function printReports() {
  // The connections are ready by now, so a plain `get` will do.
  for (const region of regions) log(await region.get(UsageReport).render());
}
