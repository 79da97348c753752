import { parseBridge, parseBridgeDiagnostics } from "bridgewire";
import { describe, expect, it } from "vitest";
import { fileWith } from "./support.js";

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });
const linesOf = (text) => parseBridgeDiagnostics(text).diagnostics.map(({ range }) => range.start.line + 1);

describe("parseBridgeDiagnostics", () => {
  it("gives the document of a valid text, and the first line of each block", () => {
    const text = "version 1.5\n\nconst a = 1\n# note\nbridge Query.q\n  with t";
    const { document, diagnostics, startLines } = parseBridgeDiagnostics(text, { filename: "a.bridge" });
    expect(document).toEqual(parseBridge(text, { filename: "a.bridge" }));
    expect(diagnostics).toEqual([]);
    expect(document.instructions.map((instruction) => startLines.get(instruction))).toEqual([3, 5]);
  });

  it("counts from 0, excludes the end, and keeps the place out of the message", () => {
    expect(parseBridgeDiagnostics(fileWith("with weather", "o.a <- wether.c")).diagnostics).toEqual([
      { message: 'Unknown handle "wether". Did you mean "weather"?', severity: "error", range: range(5, 9, 15) },
    ]);
  });

  it("goes on after an error, to the next statement and the next block", () => {
    const text = `${fileWith("o.a = ;", "o.b <- nobody", "o.c <- i.c", "o.d <- i.d +* 1")}const = 1\nconst ok = 2`;
    expect(linesOf(text)).toEqual([5, 6, 8, 10]);
    const { document } = parseBridgeDiagnostics(text);
    expect(document).toMatchObject({ source: text, instructions: [{ field: "q" }, { name: "ok" }] });
  });

  it("reads the next block after a missing brace", () => {
    const { document, diagnostics } = parseBridgeDiagnostics("version 1.5\ndefine a {\n  with input\ndefine b {}");
    expect(diagnostics.map(({ message }) => message)).toEqual([
      'Unexpected "define". Expected "}" to close the define.',
    ]);
    expect(document.instructions.map(({ name }) => name)).toEqual(["a", "b"]);
  });

  it("does not report the uses of a handle whose with line is broken", () => {
    expect(linesOf(fileWith("with geo as force", "o.a <- geo.a"))).toEqual([5]);
  });

  it.each(["", "\n\n", "\r\n"])("places an early end of the text after its last token, before %j", (rest) => {
    expect(parseBridgeDiagnostics(`version 1.5\nconst a =${rest}`).diagnostics).toMatchObject([
      { range: range(1, 9, 9) },
    ]);
  });

  it("stops reporting a file that is wrong throughout", () => {
    expect(linesOf(fileWith(...Array(500).fill("o.a = ;")))).toHaveLength(100);
  });

  it("reports what is not text, without throwing", () => {
    expect(parseBridgeDiagnostics(undefined)).toMatchObject({
      document: { source: "", instructions: [] },
      diagnostics: [{ message: "Expected the text of a .bridge file, but got undefined.", range: range(0, 0, 0) }],
    });
  });

  it.each([
    ["a keyword as a name", "version 1.5\ndefine input {\n  with t as from\n  force from\n}", [1, 2]],
    ["a classic name error", "bridge Q.q {\n  with t\n  with t\n  a <- nobody:t\n}", [2, 3]],
  ])("keeps the block that has %s, and reports each one", (_, text, lines) => {
    const { document, diagnostics } = parseBridgeDiagnostics(text);
    expect(document.instructions).toHaveLength(1);
    expect(diagnostics.map(({ range }) => range.start.line)).toEqual(lines);
  });
});
