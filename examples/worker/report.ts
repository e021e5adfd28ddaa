/** Only wiring.ts may import this, and only with `import()`, or it would load at start-up. */
import { Service } from "@locus/di";
import type { Route } from "./contracts.ts";
import { Links } from "./services.ts";

/** `GET /links.csv` streams every link. The request's scope stays open until the last row. */
@Service({ inject: [Links] })
export class ReportRoute implements Route {
  constructor(private readonly links: Links) {}

  respond(): Response {
    const body = ReadableStream.from(this.#rows()).pipeThrough(new TextEncoderStream());
    return new Response(body, { headers: { "content-type": "text/csv" } });
  }

  async *#rows(): AsyncGenerator<string> {
    yield "slug,target\r\n";
    for await (const slug of this.links.slugs()) {
      const target = await this.links.find(slug);
      if (target !== null) yield `${slug},"${target.replaceAll('"', '""')}"\r\n`;
    }
  }
}
