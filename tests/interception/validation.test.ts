import { createLocator, PerLookup, Service, ValidationService } from "@locus/di";
import { configurationFrom, Configured, ConfiguredBy, fromObject } from "@locus/di/config";
import {
  interception,
  InterceptorOrdering,
  intercepts,
  MethodInterceptor,
} from "@locus/di/interception";
import { assertEquals } from "@std/assert";
import { describe, it } from "node:test";
import { around, aroundNew, Traced, wrapping } from "./fixtures/tracing.ts";

@Traced
@Service({ scope: PerLookup })
class Page {
  title() {
    return "home";
  }
}

const validating = (allowsLookup) => (b) => b.bindConstant({ allowsLookup }).to(ValidationService);

describe("an interceptor among validators", () => {
  it("applies once for each instance of its template, and never as the template", () => {
    @ConfiguredBy("tag")
    @Service({ contracts: [MethodInterceptor], qualifiers: [intercepts(Traced)] })
    class Tag {
      @Configured(String)
      label;
      invoke(call) {
        return wrapping(this.label)(call);
      }
    }
    const tags = fromObject({ tag: { first: { label: "a" }, second: { label: "b" } } });
    const locator = createLocator([interception, Page, Tag, configurationFrom(tags)]);
    assertEquals(locator.get(Page).title(), "a(b(home))");
  });

  it("is vetted at each creation, as a dependency of what it intercepts", () => {
    let isAllowed = false;
    let constructions = 0;
    const ordering = { orderMethod: (_, list) => [{ invoke: wrapping("added") }, ...list] };
    const locator = createLocator([
      interception,
      Page,
      around(Traced, wrapping("marked")),
      aroundNew(Traced, (call) => (constructions++, call.proceed())),
      (b) => b.bindConstant(ordering).to(InterceptorOrdering),
      validating((_, injectee) => isAllowed || injectee.class !== Page),
    ]);
    const titles = [false, true, false].map((verdict) => {
      isAllowed = verdict;
      return locator.get(Page).title();
    });
    assertEquals([titles, constructions], [["home", "added(marked(home))", "home"], 1]);
  });
});
