import { contract, defineScope } from "@locus/di";
import { operationOf, operations, runFlow } from "@locus/di/scopes";
import {
  assertEquals,
  assertNotStrictEquals,
  assertRejects,
  assertStrictEquals,
} from "@std/assert";
import { describe, it } from "node:test";
import { throwing } from "../kernel/fixtures/journal.ts";
import { deferred, tick } from "../support/async.ts";
import { assertRejectsCode, assertThrowsCode } from "../support/errors.ts";
import { asUser, leftBehind, outcomeOf, userOf } from "./fixtures/requests.ts";
import { PerUpload, uploads } from "./fixtures/uploads.ts";

describe("resuming an operation", () => {
  it("makes it active while any flow is attached (OP-2)", async () => {
    const { upload } = uploads();
    const gates = [deferred(), deferred()];
    const flows = gates.map((gate) => upload.resume(() => gate.promise));
    const states = [upload.state];
    for (const [i, gate] of gates.entries()) {
      gate.resolve();
      await flows[i];
      states.push(upload.state);
    }
    assertEquals(states, ["active", "active", "suspended"]);
  });

  it("detaches when the work throws, and keeps the services (OP-2)", async () => {
    const { upload, journal, parts } = uploads();
    const resume = () => upload.resume(() => (parts(), throwing("lost")()));
    assertEquals(await assertRejects(resume), "lost");
    assertEquals([upload.state, journal.destroyed], ["suspended", []]);
  });

  it("again, in the same flow, leaves that attached (OP-2)", async () => {
    const { upload, parts } = uploads();
    await upload.resume(async () => {
      assertStrictEquals(await upload.resume(parts), parts());
      assertEquals(upload.state, "active");
    });
    assertEquals(upload.state, "suspended");
  });

  it("again attaches the new work until that settles, even after the first (OP-2)", async () => {
    const { upload, parts } = uploads();
    const background = () => tick().then(() => [upload.state, outcomeOf(() => parts().name)]);
    const [inner] = await upload.resume(() => [upload.resume(background)]);
    assertEquals(await inner, ["active", "Parts"]);
  });

  it("does not attach work that is left behind (OP-2)", async () => {
    const { upload, parts } = uploads();
    const late = await upload.resume(() => leftBehind(() => outcomeOf(parts)));
    assertEquals(await upload.resume(late), "SCOPE_INACTIVE");
  });

  it("attaches a lazy thenable", async () => {
    const { upload, parts } = uploads();
    const query = { then: (resolve) => resolve(outcomeOf(() => parts().name)) };
    assertEquals(await upload.resume(() => query), "Parts");
  });

  it("is refused in a flow that has another of the scope (OP-3)", async () => {
    const { upload, manager, parts } = uploads();
    const second = manager.create(PerUpload);
    await upload.resume(() => assertRejectsCode(() => second.resume(parts), "INVALID"));
    assertEquals(second.state, "suspended");
  });

  it("is allowed in a new flow, which starts with none (OP-3)", async () => {
    const { upload, locator, manager, parts } = uploads();
    const second = manager.create(PerUpload);
    await upload.resume(async () => {
      assertEquals(await runFlow(locator, () => outcomeOf(parts)), "SCOPE_INACTIVE");
      assertNotStrictEquals(await runFlow(locator, () => second.resume(parts)), parts());
    });
  });

  it("is independent of the operations of other scopes (OP-3)", async () => {
    const { upload, locator, manager } = uploads();
    const PerJob = defineScope("PerJob");
    locator.install([operations(PerJob)]);
    const job = manager.create(PerJob);
    const current = () => [PerUpload, PerJob].map((scope) => manager.current(scope)?.id);
    await upload.resume(() =>
      job.resume(() => {
        assertEquals(current(), [upload.id, job.id]);
        upload.suspend();
        assertEquals(current(), [undefined, job.id]);
      })
    );
  });

  it("stays in the request that resumes it, and not the one that created it", async () => {
    const { locator, manager } = uploads();
    await asUser(locator, "ann", async () => {
      const upload = manager.create(PerUpload);
      const resume = () => upload.resume(() => userOf(locator));
      assertEquals([await resume(), await asUser(locator, "bob", resume)], ["ann", "bob"]);
    });
  });

  it("rejects work that is no function", async () => {
    await assertRejectsCode(() => uploads().upload.resume(), "INVALID");
  });
});

describe("suspending an operation", () => {
  it("detaches the calling flow alone, and may be repeated (OP-2)", async () => {
    const { upload, parts } = uploads();
    const other = upload.resume(() => tick().then(() => parts().name));
    await upload.resume(() => {
      upload.suspend();
      upload.suspend();
      assertThrowsCode(parts, "SCOPE_INACTIVE");
    });
    upload.suspend();
    assertEquals([upload.state, await other, upload.state], ["active", "Parts", "suspended"]);
  });

  it("frees the flow for another, and for the same again (OP-3)", async () => {
    const { upload, manager, parts } = uploads();
    await upload.resume(async () => {
      const own = parts();
      upload.suspend();
      assertNotStrictEquals(await manager.create(PerUpload).resume(parts), own);
      assertStrictEquals(await upload.resume(parts), own);
    });
  });
});

describe("the services of an operation", () => {
  it("are its own, and are kept across suspension (OP-4)", async () => {
    const { upload, manager, parts } = uploads();
    const first = await upload.resume(parts);
    assertThrowsCode(parts, "SCOPE_INACTIVE");
    assertNotStrictEquals(await manager.create(PerUpload).resume(parts), first);
    assertStrictEquals(await upload.resume(parts), first);
  });

  it("include the operation itself (OP-4)", async () => {
    const { upload, locator, Digest } = uploads({ inject: [operationOf(PerUpload)] });
    assertStrictEquals(await upload.resume(() => locator.get(Digest).args[0]), upload);
  });

  it("include its seeds", async () => {
    const { upload, locator } = uploads();
    const Path = contract("Path");
    locator.install([(b) => b.bindSeed(Path).in(PerUpload)]);
    assertEquals(await upload.seed(Path, "/a").resume(() => locator.get(Path)), "/a");
  });

  it("are destroyed by a handle in its own operation alone (OP-7)", async () => {
    const { upload, locator, manager, parts, Parts } = uploads();
    const both = [await upload.resume(parts), await manager.create(PerUpload).resume(parts)];
    const handle = locator.getServiceHandle(Parts);
    await upload.resume(() => handle.getService());
    await handle.destroy();
    assertEquals(both.map(({ destroyed }) => destroyed), [true, false]);
    assertEquals((await upload.resume(parts)).destroyed, false);
  });
});

describe("closing an operation", () => {
  it("destroys its services once, newest first (OP-5)", async () => {
    const { upload, locator, journal, parts, Digest } = uploads();
    await upload.resume(() => locator.get(Digest));
    await upload.resume(parts);
    await Promise.all([upload.close(), upload[Symbol.asyncDispose]()]);
    assertEquals(journal.destroyed, ["Parts", "Digest"]);
  });

  it("detaches every flow (OP-5)", async () => {
    const { upload, manager, parts } = uploads();
    const look = () => [manager.current(PerUpload), outcomeOf(parts)];
    const flow = upload.resume(() => (parts(), tick().then(look)));
    await upload.close();
    assertEquals(await flow, [undefined, "SCOPE_INACTIVE"]);
  });

  it("frees its own flow for another (OP-5)", async () => {
    const { upload, manager, parts } = uploads();
    const next = () => upload.close().then(() => manager.create(PerUpload).resume(parts));
    assertEquals((await upload.resume(next)).destroyed, false);
  });

  it("leaves it closed: resume rejects, and suspend does nothing (OP-5)", async () => {
    const { upload, parts } = uploads();
    await upload.close();
    upload.suspend();
    await assertRejectsCode(() => upload.resume(parts), "SCOPE_INACTIVE");
    assertEquals(upload.state, "closed");
  });

  for (const [made, expected] of [[true, "Parts"], [false, "SCOPE_INACTIVE"]]) {
    it(`lets a hook ${made ? "fetch an existing" : "create no new"} service (OP-5)`, async () => {
      let seen;
      const destroy = () => tick().then(() => seen = outcomeOf(() => parts().name));
      const { upload, locator, parts, Digest } = uploads({ destroy });
      await upload.resume(() => [made && parts(), locator.get(Digest)]);
      await upload.close();
      assertEquals(seen, expected);
    });
  }
});
