import { bridge, mergeBridgeDocuments, parseBridge, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { fileWith, treeOf } from "./support.js";

describe("serializeBridge", () => {
  it("lays out the blocks, and drops comments and an as that says nothing", () => {
    const document = parseBridge(`VERSION 1.7 # note
      const a = { "k" : [1,2] } const b = -0 tool bare from std.httpCall
      tool t from bare { with context as context .path = /a
      ... <- context.h on error <- context.d }
      bridge Query.p with t
      bridge Query.q { with a.b@2.1 as b memoize with output as o force b catch null with input
        o.x { .y <- input.rows[] as r { with t
.z <- r ?? continue 1 || break 2 } catch [] } }`);
    const wanted = bridge`
      version 1.7

      const a = {"k": [1, 2]}
      const b = -0

      tool bare from std.httpCall

      tool t from bare {
        with context

        .path = /a
        ... <- context.h
        on error <- context.d
      }

      bridge Query.p with t

      bridge Query.q {
        with a.b@2.1 memoize
        with output as o

        force b catch null
        with input
        o.x {
          .y <- input.rows[] as r {
            with t

            .z <- r ?? continue || break 2
          } catch []
        }
      }
    `;
    expect(serializeBridge(document)).toBe(`${wanted}\n`);
  });

  it.each([
    ["((i.a + 1)) * 2", "(i.a + 1) * 2"],
    ["(i.a - 1) - (2 - 3)", "i.a - 1 - (2 - 3)"],
    ["(not i.a) and (not (not i.b))"],
    ["(not i.a) ? 1 : (i.b ? 2 : 3)", "not i.a ? 1 : i.b ? 2 : 3"],
    ["(i.a ? 1 : 2) ? (i.b ? 3 : (t:i.c)) : t:i.d", "(i.a ? 1 : 2) ? i.b ? 3 : (t:i.c) : t:i.d"],
    ["t.list[0]:i.a"],
    ['"{ t.007 : i.Unit Price[01] }"', '"{t.007:i.Unit Price[1]}"'],
    ['"{i.a[100000000000000000000000]}"'],
    ['"\\{i.a} \\d { }"', '"\\{i.a} \\\\d \\{ }"'],
    ['i.a catch "{nobody}"', 'i.a catch "\\{nobody}"'],
    ['i.a ?? throw "{i.a}\n"', 'i.a ?? throw "{i.a}\\n"'],
    ['{"__proto__": 1e999, "a": "{i.a}"}'],
  ])("keeps the meaning of %j", (given, wanted = given) => {
    const text = fileWith("with t", `o.a <- ${given}`);
    const printed = serializeBridge(parseBridge(text));
    expect(printed).toContain(`  o.a <- ${wanted}\n`);
    expect(treeOf(printed)).toBe(treeOf(text));
  });

  it("gives nothing for no instructions", () => {
    expect([parseBridge("version 1.5"), mergeBridgeDocuments(), []].map(serializeBridge)).toEqual(["", "", ""]);
  });

  it("takes a list of instructions, as version 1.5", () => {
    expect(serializeBridge(parseBridge("version 1.9 const a = 1").instructions)).toBe("version 1.5\n\nconst a = 1\n");
  });

  it("refuses text, and says to parse it", () => {
    expect(() => serializeBridge("version 1.5")).toThrow("pass it through parseBridge first");
  });
});
