import { executeBridge, parseBridge, parseBridgeDiagnostics } from "bridgewire";
import { describe, expect, it } from "vitest";
import { fileWith, messageOf, treeOf } from "./support.js";

const CLEAN = fileWith("# Größe", "o {", ".größe <- i.année # é", '.b <- "{i.année}"', ".c = /x", "}");

describe("a file as people save it", () => {
  describe.each([
    ["a byte order mark", (text) => `\uFEFF${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["tabs", (text) => text.replaceAll(" ", "\t")],
    ["no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
    ["narrow no-break spaces", (text) => text.replaceAll(" ", "\u202f")],
  ])("with %s", (_, save) => {
    it("gives the same blocks, in the same places", () => {
      expect(parseBridge(save(CLEAN)).instructions).toEqual(parseBridge(CLEAN).instructions);
    });

    it("gives the same diagnostics", () => {
      const { diagnostics } = parseBridgeDiagnostics(save(fileWith("o.a = ;")));
      expect(diagnostics).toHaveLength(1);
      expect(diagnostics).toEqual(parseBridgeDiagnostics(fileWith("o.a = ;")).diagnostics);
    });
  });

  it("means the same with CRLF inside a string that spans lines", () => {
    const text = fileWith('o.a = "x\ny"', 'o.b <- "x\n{i.a}\n" ?? throw "x\ny"');
    expect(treeOf(text.replaceAll("\n", "\r\n"))).toBe(treeOf(text));
  });

  it.each(["NFC", "NFD"])("may have accents in its names, in the form %s", async (form) => {
    const input = { ["année".normalize(form)]: 1 };
    const { data } = await executeBridge({ document: parseBridge(CLEAN.normalize(form)), operation: "Query.q", input });
    expect(data).toEqual({ ["größe".normalize(form)]: 1, b: "1", c: "/x" });
  });

  it.each([
    ["curly quotes", fileWith("o.a = “x”"), /line 5\. That is a curly quote/],
    ["curly quotes in JSON", fileWith("o.a = {“k”: 1}"), /line 5\..* That is a curly quote/],
    ["a curly closing quote", fileWith('o.a = "x”'), /curly quote does not close the string that opens on line 5/],
    ["a curly closing quote above another string", fileWith('o.a = "x”', 'o.b = "y"'), /curly quote .* on line 5/],
    ["a curly closing quote in JSON", fileWith('o.a = ["x”,', '"y"]'), /curly quote .* on line 5/],
    ["a typographic dash", fileWith("o.a <– i.a"), /line 5\. That is a typographic dash/],
    ["an invisible character", fileWith("o.a <- i\u200b.a"), /character U\+200B on line 5/],
    ["a legacy code page", Buffer.from(CLEAN, "latin1").toString(), /line 7\. .*save it as UTF-8/],
    ["UTF-16 read as UTF-8", Buffer.from(CLEAN, "utf16le").toString(), /line 1\. .*UTF-16/],
  ])("is told of %s", (_, text, cause) => {
    expect(messageOf(text)).toMatch(cause);
  });

  it("may have curly quotes inside its strings and comments", () => {
    expect(messageOf(fileWith('o.a = "“x”" # “y”', 'o.b = "“x”\ny"'))).toBeUndefined();
  });
});
