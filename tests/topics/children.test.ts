import { RequestScoped, Singleton } from "@locus/di";
import { enterScope, withScope } from "@locus/di/scopes";
import { publisher } from "@locus/di/topics";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { assertRejectsCode } from "../support/errors.ts";
import { News, Reader } from "./fixtures/news.ts";
import { Audit, heardBy, open, Part, start, User, Visit } from "./fixtures/requests.ts";

describe("child locators", () => {
  function family() {
    const { locator: root, news } = start();
    const [a, b] = [1, 2].map(() => root.createChild([(b) => b.bind(Reader).in(Singleton)]));
    return { root, news, a, b, readers: [root, a, b].map((each) => each.get(Reader)) };
  }

  it("are heard by their ancestors, and hear neither those nor their siblings", () => {
    const { news, a, readers } = family();
    a.get(publisher(News)).publish("child");
    news.publish("root");
    assertEquals(heardBy(...readers), [["child", "root"], ["child"], []]);
  });

  it("hear what an ancestor's services publish during their own requests", async () => {
    const { news, a, b, readers } = family();
    await withScope(a, RequestScoped, () => news.publish("current"));
    b.openScope(RequestScoped).get(Visit).news.publish("by hand");
    assertEquals(heardBy(...readers), [["current", "by hand"], ["current"], ["by hand"]]);
  });

  it("are not heard by an ancestor's local subscriber", () => {
    const { root, news, a } = family();
    root.install([(b) => b.bind(Reader).in(Singleton).ranked(1).local()]);
    const { heard } = root.get(Reader);
    a.get(publisher(News)).publish("child");
    news.publish("root");
    assertEquals(heard, ["root"]);
  });

  it("never supply the parameters of an ancestor's subscriber", async () => {
    const { root, a } = family();
    root.install([(b) => b.bindConstant("root").to(User).ranked(1)]);
    a.install([(b) => b.bindConstant("child").to(User).ranked(2)]);
    const audit = root.get(Audit);
    await a.get(publisher(News)).publishAsync(1);
    assertEquals(audit.lines, ["1 by root"]);
  });

  it("own the per-lookup subscribers that are made for them, wherever those are bound", () => {
    const { root, news, a, b } = family();
    a.install([(b) => b.bind(Visit).in(Singleton)]);
    const parts = [a.get(Visit).part, a.get(Part), a.getServiceHandle(Part).getService()];
    const shared = root.get(Part);
    b.get(publisher(News)).publish("sibling");
    a.get(publisher(News)).publish("own");
    news.publish("root");
    assertEquals(heardBy(...parts, shared), [["own"], ["own"], ["own"], [
      "sibling",
      "own",
      "root",
    ]]);
  });

  it("publish from no scope when called during a sibling's request", async () => {
    const { root, a, b, readers } = family();
    const request = open(b, "user of b");
    const [visit, audit] = [request.get(Visit), root.get(Audit)];
    const publish = () => enterScope(request, () => a.get(publisher(News)).publishAsync("of a"));
    const { errors } = await assertRejectsCode(publish, "REJECTED");
    assertEquals([errors[0].code, audit.lines], ["SCOPE_INACTIVE", []]);
    assertEquals(heardBy(visit, ...readers), [[], ["of a"], ["of a"], []]);
  });
});
