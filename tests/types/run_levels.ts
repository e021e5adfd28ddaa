import { createLocator, Service } from "@locus/di";
import {
  inRunLevel,
  runLevel,
  RunLevelController,
  type RunLevelJob,
  RunLevelListener,
  RunLevelSorter,
} from "@locus/di/run-levels";
import { assertType, type IsExact } from "@std/testing/types";
import { Clock, Port, Url } from "./fixtures.ts";

// The spread leaves the other options checked.
@Service({ ...runLevel(1), inject: [Url] })
export class Fits {
  constructor(readonly url: string) {}
}

// @ts-expect-error: a number is no string
@Service({ ...runLevel(1), inject: [Port] })
export class Misfit {
  constructor(readonly url: string) {}
}

// @ts-expect-error: the constructor's argument is not listed
@Service(runLevel(1))
export class Unlisted {
  constructor(readonly url: string) {}
}

// @ts-expect-error: the spread would overwrite it
Service({ metadata: { team: "a" }, ...runLevel(1) });
// @ts-expect-error: a level is a number
runLevel("1");
// @ts-expect-error: no such option
runLevel(1, { mode: 0 });

const locator = createLocator([(b) => {
  inRunLevel(1, b.bind(Clock));
  inRunLevel(1, b.bindFactory(() => 80)).to(Port).disposedBy((port) => port.toFixed());
  // @ts-expect-error: the binding keeps its type
  inRunLevel(1, b.bindFactory(() => 80)).to(Url);
  // @ts-expect-error: a class is no binding
  inRunLevel(1, Clock);

  b.provide(RunLevelListener).constant({
    onProgress: (progress) => progress.changeTarget(progress.level),
    onError(failure) {
      failure.action = "continue";
      // @ts-expect-error: no such action
      failure.action = "ignore";
    },
  });
  b.provide(RunLevelSorter).constant({ sort: (services) => services.toReversed() });
  b.provide(RunLevelSorter).constant({ sort: () => Promise.resolve(undefined) });
  // @ts-expect-error: the list is not sorted in place
  b.provide(RunLevelSorter).constant({ sort: (services) => services.reverse() });
}]);

const controller = locator.get(RunLevelController);
assertType<IsExact<Awaited<RunLevelJob>, number>>(true);
// @ts-expect-error: only a listener changes the target
controller.proceedTo(1).changeTarget(2);
// @ts-expect-error: only a job changes the level
controller.level = 1;
