import { bridge, executeBridge, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { runGraphql, runStandalone } from "../../conformance/checks.js";
import { classicSuites } from "../corpus.js";
import { treeOf } from "../support.js";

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

  it("does not throw on a name error", () => {
    const formatted = prettyPrintToSource("bridge Q.q {\nwith  a.get\nwith  b.get\nx<-nobody : y\n}");
    expect(formatted).toBe("bridge Q.q {\n  with a.get\n  with b.get\n\n  x <- nobody:y\n}\n");
  });

  it("gives nothing for an empty text", () => {
    expect(prettyPrintToSource(" \n")).toBe("");
  });
});

describe("serializeBridge of a classic document", () => {
  const serialize = (text) => serializeBridge(JSON.parse(JSON.stringify(parseBridge(text))).instructions);

  const check = (suite, run) => (run.query ? runGraphql(suite, run) : runStandalone(executeBridge, suite, run));
  const [UNWRITABLE, SHARED] = ["keys that 1.5 cannot spell", "a tool that depends on a tool"];
  const suiteNamed = (name) => classicSuites.find((suite) => suite.name === name);
  const exact = classicSuites.filter(({ name }) => name !== UNWRITABLE && name !== SHARED);

  it("refuses the case that has an index in a target", () => {
    expect(() => serialize(suiteNamed(UNWRITABLE).bridge)).toThrow("the index [0] in a target on line 5");
  });

  it("gives the same data where blocks share a dependency, though 1.5 calls it once for each", async () => {
    const suite = suiteNamed(SHARED);
    const printed = { ...suite, bridge: serialize(suite.bridge) };
    for (const run of suite.runs) await check(printed, { ...run, calls: undefined });
  });

  it.each(exact.map((suite) => [suite.name, suite]))("gives 1.5 text that passes the case: %s", async (_, suite) => {
    const printed = { ...suite, bridge: serialize(suite.bridge) };
    expect(printed.bridge).toMatch(/^version 1\.5\n/);
    expect(serialize(printed.bridge)).toBe(printed.bridge);
    for (const run of suite.runs) await check(printed, run);
  });

  it("keeps the const that counts, puts parents first, and calls a dependency once", () => {
    const text = "const c = 1\nextend api as child\nconst c = 2\nextend httpCall as api {\nwith auth\nkey <- auth\n}";
    const wanted = bridge`
      version 1.5

      tool api from httpCall {
        with auth memoize

        .key <- auth
      }

      tool child from api

      const c = 2
    `;
    expect(serialize(text)).toBe(`${wanted}\n`);
  });

  it.each([
    ["t.ids[0] = 1", "the index [0] in a target"],
    ["a <- t.ids[0]:x", "the index [0] in a target"],
    ["a <- c", 'the const handle "c", read whole'],
  ])("refuses %j, which 1.5 cannot say, with its line", (wire, what) => {
    expect(() => serialize(`bridge Q.q {\nwith t\nwith const as c\n${wire}\n}`)).toThrow(`${what} on line 4`);
  });
});
