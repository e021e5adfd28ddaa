import {
  contract,
  given,
  injectee,
  named,
  Service,
  SystemResolver,
  ValidationService,
} from "@locus/di";
import { configurationFrom, configured, ConfiguredBy, fromObject } from "@locus/di/config";
import { Subscribe } from "@locus/di/topics";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode } from "../support/errors.ts";
import { News, newsroom } from "./fixtures/news.ts";

const Key = contract("Key");

@Service()
class Signer {
  @Subscribe(News, { inject: [Key] })
  sign(keys, key) {
    keys.push(key);
  }
}

async function keysWith(binder) {
  const { locator, news } = newsroom(Signer, binder);
  locator.get(Signer);
  const keys = [];
  await news.publishAsync(keys);
  return keys;
}

describe("a subscriber's parameter is an injection point of its class", () => {
  it("for injectee()", async () => {
    const [point] = await keysWith((b) => b.bindFactory((point) => point, [injectee()]).to(Key));
    assertEquals([point.class, point.member, point.position], [Signer, "sign", 1]);
  });

  it("for a validator", async () => {
    const keys = await keysWith((b) => {
      b.bindConstant("k-1").to(Key);
      b.bindConstant({ lookupFilter: Key, allowsLookup: (_, point) => point.class === Signer })
        .to(ValidationService);
    });
    assertEquals(keys, ["k-1"]);
  });

  it("for the system resolver", async () => {
    const resolve = (_, point) => given(point.member);
    assertEquals(await keysWith((b) => b.bindConstant({ resolve }).to(SystemResolver)), ["sign"]);
  });

  it("for the message that it is missing", async () => {
    const { errors } = await assertRejectsCode(() => keysWith(() => {}), "REJECTED");
    assertStringIncludes(errors[0].message, 'Signer, method "sign", argument 2');
  });

  it("for a template, whose keys are those of its own instance", () => {
    @ConfiguredBy("queue")
    class Queue {
      @Subscribe(News, { inject: [configured("url", String)] })
      send(urls, url) {
        urls.push(url);
      }
    }
    const source = fromObject({ url: "other", queue: { a: { url: "a's" }, b: { url: "b's" } } });
    const { locator, news } = newsroom(Queue, configurationFrom(source));
    for (const name of ["a", "b"]) locator.get(named(Queue, name));
    const urls = [];
    news.publish(urls);
    assertEquals(urls, ["a's", "b's"]);
  });
});
