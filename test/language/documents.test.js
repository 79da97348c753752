import { bridge, executeBridge, formatBridgeError, mergeBridgeDocuments, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { outcomeOf, randomPrograms, validSuites } from "./corpus.js";
import { fileWith } from "./support.js";

const stored = (document) => JSON.parse(JSON.stringify(document));
const run = (document) => executeBridge({ document, operation: "Query.q" });

describe("a document", () => {
  it("has its version as written, its blocks in order, its text and its file name", () => {
    const source = "version 1.10 tool a.b from f const c = 1 bridge Query.q {} define d {}";
    expect(parseBridge(source, { filename: "a.bridge" })).toMatchObject({
      version: "1.10",
      instructions: [
        { kind: "tool", name: "a.b" },
        { kind: "const", name: "c" },
        { kind: "bridge", type: "Query", field: "q" },
        { kind: "define", name: "d" },
      ],
      source,
      filename: "a.bridge",
    });
  });

  it("holds nothing that JSON would lose", () => {
    for (const suite of validSuites) {
      const document = parseBridge(suite.bridge);
      expect(stored(document), suite.name).toStrictEqual(document);
    }
  });

  it("runs the same after a trip through JSON, and is not changed by running", async () => {
    for (const program of randomPrograms(20)) {
      const document = parseBridge(program.text);
      const copy = stored(document);
      expect(await outcomeOf(document, program)).toEqual(await outcomeOf(stored(copy), program));
      expect(document).toStrictEqual(copy);
    }
  });

  it("keeps through JSON the values that JSON cannot hold", async () => {
    const { data } = await run(stored(parseBridge(fileWith("o.a <- -0", "o.b <- 1e999"))));
    expect(data).toEqual({ a: -0, b: Infinity });
  });

  it("formats errors the same after a trip through JSON", async () => {
    const document = parseBridge(fileWith("o.a <- i.b.c"), { filename: "a.bridge" });
    const [fresh, revived] = await Promise.all(
      [document, stored(document)].map((one) => run(one).catch(formatBridgeError)),
    );
    expect(fresh).toContain("a.bridge:5:10");
    expect(revived).toBe(fresh);
  });
});

describe("mergeBridgeDocuments", () => {
  const file = (text, version = "1.5") => parseBridge(`version ${version} ${text}`, { filename: "a.bridge" });

  it("gives no instructions for no documents, and a lone document itself", () => {
    const only = file("");
    expect(mergeBridgeDocuments()).toEqual({ instructions: [] });
    expect(mergeBridgeDocuments(only)).toBe(only);
  });

  it("joins the very instructions, without a source or a file name", () => {
    const [a, b] = [file("const a = 1"), file("const b = 2")];
    const merged = mergeBridgeDocuments(a, b.instructions);
    expect(merged.instructions).toHaveLength(2);
    expect(merged.instructions[0]).toBe(a.instructions[0]);
    expect(merged.instructions[1]).toBe(b.instructions[0]);
    expect([merged.source, merged.filename]).toEqual([undefined, undefined]);
  });

  it("takes the highest version by number, if there is one", () => {
    expect(mergeBridgeDocuments(file("", "1.9"), file("", "1.10"), []).version).toBe("1.10");
    expect(mergeBridgeDocuments([], []).version).toBeUndefined();
  });

  it("lets the blocks of one file use those of another", async () => {
    const user = file("bridge Query.q { with d with output as o o <- d }");
    const library = file("const c = 7 define d { with const with output as o o.c <- const.c }");
    expect((await run(mergeBridgeDocuments(user, library))).data).toEqual({ c: 7 });
  });

  it.each([
    ["bridge Query.q {}", "bridge 'Query.q'"],
    ["tool t from f", "tool 't'"],
    ["define d {}", "define 'd'"],
    ["const c = 1", "const 'c'"],
  ])("refuses %j in two documents", (text, block) => {
    expect(() => mergeBridgeDocuments(file(text), file(text))).toThrow(
      new Error(`Merge conflict: duplicate ${block} across bridge documents.`),
    );
  });

  it("allows a repeat inside one document, and one name for two kinds", () => {
    expect(mergeBridgeDocuments(file("const a = 1 const a = 2"), file("define a {}")).instructions).toHaveLength(3);
  });

  it("refuses two major versions", () => {
    expect(() => mergeBridgeDocuments(file(""), { version: "2.0", instructions: [] })).toThrow(
      "Cannot merge bridge documents with different major versions: 1.5 vs 2.0",
    );
  });
});

describe("the bridge tag", () => {
  it("drops one blank line at each end, and the indentation that the other lines share", () => {
    expect(bridge`\n\n    a\n      b\n \n    c\n\n  `).toBe("\na\n  b\n\nc\n");
  });

  it("joins the cooked parts with each value as text", () => {
    expect(bridge`a\t${1}${null}${[2, 3]}\\n`).toBe("a\t1null2,3\\n");
  });

  it("keeps as written a part whose escape JavaScript cannot read", () => {
    expect(bridge`"C:\users"`).toBe('"C:\\users"');
  });

  it("gives nothing for nothing", () => {
    expect([bridge``, bridge`\n  `]).toEqual(["", ""]);
  });
});
