import { executeBridge, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { describe, expect, it } from "vitest";
import { OPERATORS } from "../../src/language/operators.js";
import { fileWith, messageOf, treeOf } from "./support.js";

describe.each(Object.entries(OPERATORS))("the operator %s", (spelling, { precedence, apply, settledBy }) => {
  it("gives what its row says, on both engines", async () => {
    const document = parseBridge(fileWith(`o.result <- i.a ${spelling} i.b`));
    for (const a of [0, 7, -2.5, NaN]) {
      for (const b of [0, 7, 3]) {
        const result = apply ? apply(a, b) : Boolean(a) === settledBy ? settledBy : Boolean(b);
        for (const execute of [executeBridge, executeCompiled]) {
          expect((await execute({ document, operation: "Query.q", input: { a, b } })).data).toEqual({ result });
        }
      }
    }
  });

  it.each(Object.entries(OPERATORS))("groups by precedence before %s, also once printed", (next, row) => {
    const [leftFirst, rightFirst] = [`(1 ${spelling} 2) ${next} 3`, `1 ${spelling} (2 ${next} 3)`].map((value) =>
      fileWith(`o.a <- ${value}`),
    );
    const plain = fileWith(`o.a <- 1 ${spelling} 2 ${next} 3`);
    expect(treeOf(plain)).toBe(treeOf(precedence >= row.precedence ? leftFirst : rightFirst));
    for (const text of [leftFirst, rightFirst]) {
      expect(treeOf(serializeBridge(parseBridge(text)))).toBe(treeOf(text));
      expect(treeOf(prettyPrintToSource(text))).toBe(treeOf(text));
    }
  });

  it("carries an expression on after a string that follows catch", () => {
    expect(messageOf(fileWith(`o.a <- i.a catch "1" ${spelling} 2`))).toBeUndefined();
  });
});
