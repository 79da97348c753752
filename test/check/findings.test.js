import { checkBridge, mergeBridgeDocuments, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { formatFinding } from "../../src/check/format.ts";
import { check } from "./support.js";

const TEXT = 'version 1.5\nbridge Query.q {\n  with output as o\n  o.zip = "8001"\n}';

describe("a finding", () => {
  it("is plain data with a severity, a code, a place and a caret", () => {
    const findings = checkBridge(parseBridge(TEXT, { filename: "zip.bridge" }));
    expect(findings).toStrictEqual([
      {
        severity: "warning",
        code: "converted-constant",
        message:
          'After "=", "8001" is a number, not text. Write "<-" in place of "=" to keep the text, or leave out the quotes.',
        filename: "zip.bridge",
        line: 4,
        column: 11,
        loc: { startLine: 4, startColumn: 11, endLine: 4, endColumn: 16 },
        excerpt: ' 4 |   o.zip = "8001"\n   |           ^^^^^^',
      },
    ]);
  });

  it("has no file name or excerpt when the document has none", () => {
    const [finding] = checkBridge(parseBridge(TEXT).instructions);
    expect(Object.keys(finding)).toEqual(["severity", "code", "message", "line", "column", "loc"]);
    expect(formatFinding(finding)).toBe(`line 4, column 11: warning: ${finding.message} [converted-constant]`);
  });

  it("is the same for a document that went through JSON", () => {
    const document = parseBridge(TEXT);
    expect(checkBridge(JSON.parse(JSON.stringify(document)))).toEqual(checkBridge(document));
  });

  it("keeps its caret in place after a byte-order mark, CRLF and a wide line number", () => {
    const [first] = checkBridge(parseBridge("\uFEFFversion 1.5 bridge Query.q { with input }"));
    expect(first.excerpt).toBe(` 1 | version 1.5 bridge Query.q { with input }\n   | ${" ".repeat(29)}^^^^^^^^^^`);
    const [late] = check(`${"\r\n".repeat(100)}bridge Query.q {\r\n\twith input\r\n}`);
    expect(late.excerpt).toBe(" 103 | \twith input\n     | \t^^^^^^^^^^");
  });

  it("shows only the part around it of a very long line", () => {
    const [finding] = check(`bridge Query.q {${" ".repeat(5000)}with input${" ".repeat(5000)}}`);
    const [line, carets] = finding.excerpt.split("\n");
    expect(line.slice(carets.indexOf("^"), carets.length)).toBe("with input");
    expect(line.length).toBeLessThan(300);
  });
});

describe("the findings", () => {
  it("come in file order, each naming its own file", () => {
    const document = mergeBridgeDocuments(
      parseBridge("version 1.5\n\n\nconst spare = 1", { filename: "z.bridge" }),
      parseBridge("version 1.5\nbridge Query.q {\nwith input\nwith std.nope\n}", { filename: "a.bridge" }),
    );
    expect(
      checkBridge(document).map(({ filename, code, excerpt }) => [filename, code, excerpt.split("\n")[0]]),
    ).toEqual([
      ["z.bridge", "unused-block", " 4 | const spare = 1"],
      ["a.bridge", "unused-handle", " 3 | with input"],
      ["a.bridge", "unknown-tool", " 4 | with std.nope"],
      ["a.bridge", "unused-handle", " 4 | with std.nope"],
    ]);
  });

  it("are none for an empty document", () => {
    expect(check("")).toEqual([]);
  });

  it("are refused for text that was not parsed", () => {
    expect(() => checkBridge(TEXT)).toThrow("pass it through parseBridge first");
  });

  it("are refused for a schema that was not built", () => {
    expect(() => checkBridge(parseBridge(TEXT), { schema: "type Query { q: Int }" })).toThrow("to be a GraphQL schema");
  });
});
