import { bridge, prettyPrintToSource } from "bridgewire";
import { describe, expect, it } from "vitest";
import { classicSuites, treeOf } from "./corpus.js";

describe("prettyPrintToSource of a classic text", () => {
  it("formats it in its own dialect", () => {
    const given = [
      "# top",
      'const  c={ "a":[1,2] }   # one',
      "extend   httpCall  as api{",
      "",
      "with context",
      "path=/a?b#c",
      "color=#fff   # two",
      "on  error={",
      '"a": 1 # three',
      "}",
      "    }",
      "---",
      "# about",
      "bridge Query.q{",
      "\twith api",
      "",
      "\twith input  as  i",
      'a<-!api : i.x||api.y||"a  ||  b"??{"k":1}',
      "rows[]<-api.rows[]",
      "# id",
      ".id<-.id",
      ".xs[]<-.ys[]",
      " .v<-.v",
      ".n<-.n",
      "}",
    ];
    const wanted = bridge`
      # top
      const c = {"a": [1, 2]} # one

      extend httpCall as api {
        with context
        path = /a?b#c
        color = #fff # two
        on error = {
          "a": 1 # three
        }
      }
      ---

      # about
      bridge Query.q {
        with api
        with input as i

        a <-! api:i.x || api.y || "a  ||  b" ?? {"k": 1}
        rows[] <- api.rows[]
          # id
          .id <- .id
          .xs[] <- .ys[]
            .v <- .v
          .n <- .n
      }
    `;
    expect(prettyPrintToSource(given.join("\r\n"))).toBe(`${wanted}\n`);
  });

  it.each([{}, { tabSize: 1 }, { insertSpaces: false }])(
    "keeps every conformance program as it is, with %j",
    (options) => {
      for (const { bridge: text } of classicSuites) {
        const formatted = prettyPrintToSource(text, options);
        expect(treeOf(formatted), text).toBe(treeOf(text));
        expect(formatted.replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
        expect(prettyPrintToSource(formatted, options)).toBe(formatted);
      }
    },
  );

  it("does not make a comment of a path that starts with #", () => {
    expect(prettyPrintToSource("bridge Q.q {\na<-#b||#c\n}")).toBe("bridge Q.q {\n  a <-#b ||#c\n}\n");
  });

  it("refuses a 1.5 text that lacks its header", () => {
    expect(() => prettyPrintToSource("bridge Q.q {\n  with output as o\n}")).toThrow('add "version 1.5"');
  });

  it("gives nothing for an empty text", () => {
    expect(prettyPrintToSource(" \n")).toBe("");
  });
});
