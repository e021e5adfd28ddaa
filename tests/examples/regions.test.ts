import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { runFixture } from "../support/subprocess.ts";

describe("examples/regions", () => {
  it("starts, reports, follows a swap, shuts down in order and exits", async () => {
    const output = await runFixture(new URL("../../examples/regions/main.ts", import.meta.url));
    assertEquals(output.trimEnd().split("\n"), [
      "Starting: one sign-in, and a connection for each region",
      "  signed in",
      "  eu-west: connected",
      "  us-east: connected",
      "  ap-south: connected",
      "Reporting",
      "  eu-west: invoices 12 GB, photos 340 GB",
      "  us-east: logs 95 GB",
      "  ap-south: backups 610 GB, exports 8 GB",
      "Swapping the format in the root, which every region follows",
      '  {"region":"eu-west","buckets":2,"gigabytes":352}',
      '  {"region":"us-east","buckets":1,"gigabytes":95}',
      '  {"region":"ap-south","buckets":2,"gigabytes":618}',
      "Shutting down",
      "  ap-south: client stopped after 2 requests",
      "  ap-south: disconnected",
      "  us-east: client stopped after 2 requests",
      "  us-east: disconnected",
      "  eu-west: client stopped after 2 requests",
      "  eu-west: disconnected",
      "  signed out",
    ]);
  });
});
