import { getBridgeVersion, parseBridge, parseBridgeDiagnostics } from "bridgewire";
import { describe, expect, it } from "vitest";
import { isClassic } from "../../../src/language/classic/index.js";
import { conformanceSuites } from "../../conformance/cases.js";
import { bridgeOf } from "./support.js";

const CURE = 'add "version 1.5" as the first line';

describe("the dialect of a file", () => {
  it.each([
    ["version 1.5", false],
    ["\uFEFF# note\r\n\n  VERSION 1.4", false],
    ["", true],
    ["# version 1.5\nconst a = 1", true],
    ["versions", true],
  ])("is told by its first word: %j", (text, expected) => {
    expect(isClassic(text)).toBe(expected);
  });

  it("asks for no version of the library when it is classic", () => {
    expect(getBridgeVersion(parseBridge("const a = 1"))).toBeUndefined();
  });
});

describe("a 1.5 file without its header", () => {
  it.each([
    ["with output", bridgeOf("with output as o")],
    ["WITH Output", bridgeOf("WITH Output")],
    ["with output", "\nbridge Query.q { with input as i  with output as o  o.a <- i.a }"],
    ["tool a from b", "\ntool a from b"],
    ["define d", "\ndefine d {\n}"],
    ["bridge Query.q with", "\nbridge Query.q with a.b"],
    ["force h", bridgeOf("force h")],
    ["alias a", bridgeOf("alias a <- b")],
    ["memoize", bridgeOf("with a memoize")],
    ["memoize", bridgeOf("with a as b memoize")],
    ["@2.1", bridgeOf("with a.b@2.1 as c")],
    [".unit", "extend a as b {\n  .unit = kg\n}"],
    ["[] as", bridgeOf("a <- b[] as e {", "}")],
    ["?.", bridgeOf("a <- b?.c")],
    ["catch", bridgeOf('a <- b.c catch "x"')],
  ])("is refused at %s", (sign, text) => {
    expect(() => parseBridge(text)).toThrow(`line 2: "${sign}" is 1.5 syntax; ${CURE}`);
  });

  it("is refused at its first sign, ahead of any other error", () => {
    const text = bridgeOf("nonsense here", "force h", "a <- b?.c");
    expect(() => parseBridge(text, { filename: "a.bridge" })).toThrow(/^a\.bridge, line 3: "force h" is 1\.5 syntax/);
    expect(parseBridgeDiagnostics(text).diagnostics).toHaveLength(1);
  });

  it("is never taken for classic, whichever conformance case it is", () => {
    const texts = conformanceSuites("language/")
      .filter(({ rejects, bridge }) => !rejects && /with output/.test(bridge))
      .map(({ bridge }) => bridge.replace(/version\s+[\d.]+/i, ""));
    expect(texts.length).toBeGreaterThan(100);
    for (const text of texts) expect(() => parseBridge(text)).toThrow(`is 1.5 syntax; ${CURE}`);
  });

  it("is not suspected because of names, strings or comments", () => {
    const lines = [
      "with x as catch",
      "with memoize",
      "with y as output",
      "with output.send",
      "force <- a.b",
      "alias = x?.y",
      "define <- catch || catch ?? catch",
      'a <- b || "c?.d catch [] as" # with output',
    ];
    expect(parseBridge(bridgeOf(...lines))).toHaveLength(1);
    expect(() => parseBridge(bridgeOf(...lines, "oops"))).toThrow('Unexpected "oops" on line 10');
  });

  it("may be the cause of any other error, whose message ends by saying so", () => {
    expect(() => parseBridge(bridgeOf("a <- b + 1"))).toThrow(/^Unexpected "\+" on line 2\.[^]*as the first line$/);
    expect(parseBridgeDiagnostics(bridgeOf("a <- b + 1")).diagnostics[0].message).toMatch(/as the first line$/);
  });
});
