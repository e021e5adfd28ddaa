import { type ActiveDescriptor, createLocator, qualifier, RequestScoped } from "@locus/di";
import {
  DescriptorFileFinder,
  type DescriptorRecord,
  dropDuplicates,
  formatDescriptors,
  fromRecords,
  moduleLoader,
  parseDescriptors,
  populate,
} from "@locus/di/populate";
import { assertType, type IsExact } from "@std/testing/types";
import { Clock, Port } from "./fixtures.ts";

const locator = createLocator([fromRecords([{ implementation: "a" }])]);
const Region = qualifier<string>("Region");

const bound = populate(locator, {
  names: { Clock, Port, Region, eu: Region.of("eu"), Primary: qualifier("P"), RequestScoped },
  loader: moduleLoader({ fixtures: () => import("./fixtures.ts") }),
  postProcessors: [dropDuplicates(), (record) => record.rank < 0 ? null : record],
});
assertType<IsExact<typeof bound, Promise<ActiveDescriptor[]>>>(true);
const records = parseDescriptors("[a]");
assertType<IsExact<typeof records, DescriptorRecord[]>>(true);

// @ts-expect-error: a name stands for a contract, a qualifier or a scope
populate(locator, { names: { Port: "Port" } });
// @ts-expect-error: a loader gives a class, and not a module
populate(locator, { loader: () => import("./fixtures.ts") });
// @ts-expect-error: a forgotten return must not drop every record
populate(locator, { postProcessors: [() => {}] });
// @ts-expect-error: a post-processor is synchronous
populate(locator, { postProcessors: [(record) => Promise.resolve(record)] });
// @ts-expect-error: a file is more than its text
populate(locator, { files: ["[a]"] });

// @ts-expect-error: a record holds names
formatDescriptors([{ implementation: "a", contracts: [Port] }]);
// @ts-expect-error: a record has an implementation
formatDescriptors([{ contracts: ["Port"] }]);

locator.install([(b) => {
  b.provide(DescriptorFileFinder).constant({
    async *findFiles() {
      yield { content: new Uint8Array() };
    },
  });
}]);
