import { Service } from "@locus/di";
import { Format } from "./contracts.ts";
import type { Bucket } from "./storage.ts";

@Service({ contracts: [Format] })
export class TextFormat implements Format {
  render(region: string, buckets: Bucket[]): string {
    const sizes = buckets.map(({ name, gigabytes }) => `${name} ${gigabytes} GB`);
    return `${region}: ${sizes.join(", ")}`;
  }
}

@Service({ contracts: [Format] })
export class JsonFormat implements Format {
  render(region: string, buckets: Bucket[]): string {
    const total = buckets.reduce((sum, { gigabytes }) => sum + gigabytes, 0);
    return JSON.stringify({ region, buckets: buckets.length, gigabytes: total });
  }
}
