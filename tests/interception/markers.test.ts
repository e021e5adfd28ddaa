import { createLocator, Service } from "@locus/di";
import { interception, intercepts, marker, MethodInterceptor } from "@locus/di/interception";
import { assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "node:test";
import { assertThrowsCode } from "../support/errors.ts";
import { around, Traced, tracing, wrapping } from "./fixtures/tracing.ts";

const Red = marker("Red");
const Blue = marker("Blue");
const Level = marker("Level");

const make = (type, ...binders) =>
  createLocator([interception, (b) => b.bind(type), ...binders]).get(type);

describe("markers", () => {
  it("apply the interceptors that share one with the method or its class, best outermost (AOP-6)", () => {
    @Red
    class Flag {
      plain() {
        return "x";
      }
      @Blue
      both() {
        return "x";
      }
    }
    const flag = make(
      Flag,
      around(Red, wrapping("red")),
      around(Blue, wrapping("blue")),
      around(Traced, wrapping("other")),
      around(Blue, wrapping("ranked"), 1),
    );
    assertEquals([flag.plain(), flag.both()], ["red(x)", "ranked(red(blue(x)))"]);
  });

  it("apply an interceptor once, however many of them it shares (AOP-6)", () => {
    class Flag {
      @Red
      @Blue
      both() {
        return "x";
      }
      @Blue
      one() {
        return "x";
      }
    }
    const flag = make(Flag, (b) => {
      b.bindConstant({ invoke: wrapping("either") }).to(MethodInterceptor)
        .qualifiedBy(intercepts(Red), intercepts(Blue));
      b.bindConstant({ invoke: wrapping("unqualified") }).to(MethodInterceptor);
    });
    assertEquals([flag.both(), flag.one()], ["either(x)", "either(x)"]);
  });

  it("count the markers that they include, at any remove (AOP-6)", () => {
    const Purple = marker("Purple", [Red, Blue]);
    const Royal = marker("Royal", [Purple]);
    class Flag {
      @Royal
      wave() {
        return "x";
      }
    }
    const flag = make(Flag, around(Red, wrapping("red")), around(Purple, wrapping("purple")));
    assertEquals(flag.wave(), "red(purple(x))");
  });

  it("give the nearest value: direct before included, method before class, subclass before base", () => {
    const Preset = marker("Preset", [Level.of("included")]);
    @Level.of("base class")
    class Base {
      fromClass() {}
      @Level.of("base method")
      inherited() {}
      @Level.of("base method")
      overridden() {}
    }
    @Level.of("class")
    class Derived extends Base {
      @Level.of("override")
      overridden() {}
      @Preset
      included() {}
      @Preset
      @Level.of(0)
      direct() {}
    }
    const read = around(Level, (call) => [call.markerValue(Level), call.hasMarker(Preset)]);
    const derived = make(Derived, read);
    assertEquals(
      ["fromClass", "inherited", "overridden", "included", "direct"].map((key) => derived[key]()),
      [["class", false], ["base method", false], ["override", false], ["included", true], [
        0,
        true,
      ]],
    );
    const base = make(Base, read);
    assertEquals([base.fromClass()[0], base.overridden()[0]], ["base class", "base method"]);
  });
});

describe("a marker that cannot work", () => {
  const MISPLACED = {
    "a getter": () =>
      class {
        @Red
        get size() {
          return 0;
        }
      },
    "a field": () =>
      class {
        @Red
        run = () => {};
      },
    "a accessor": () =>
      class {
        @Red
        accessor size = 0;
      },
    "the private method #run": () =>
      class {
        @Red
        #run() {}
      },
    "the static method run": () =>
      class {
        @Red
        static run() {}
      },
    "run has @Level twice": () =>
      class {
        @Level.of(1)
        @Level.of(2)
        run() {}
      },
    "@Red was called": () => Red(),
    "experimentalDecorators": () => Red({}, "run", {}),
  };
  for (const [text, define] of Object.entries(MISPLACED)) {
    it(`is refused where it is written: ${text}`, () => {
      assertStringIncludes(assertThrowsCode(define, "INVALID").message, text);
    });
  }

  it("is refused on a legacy class decorator's path too", () => {
    assertStringIncludes(assertThrowsCode(() => Red(Map), "INVALID").message, "experimentalDec");
  });

  it("is refused where a getter overrides its method", () => {
    class Base {
      @Traced
      size() {}
    }
    @Service()
    class Derived extends Base {
      get size() {
        return () => 0;
      }
    }
    assertThrowsCode(() => tracing([Derived]).locator.get(Derived), "INVALID");
  });

  it("is refused if it is no marker", () => {
    assertThrowsCode(() => marker(""), "INVALID");
    assertThrowsCode(() => marker("Both", [Red, () => {}]), "INVALID");
    assertThrowsCode(() => marker("Both", Red), "INVALID");
    assertThrowsCode(() => intercepts("Red"), "INVALID");
  });
});
