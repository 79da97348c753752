import { executeBridge } from "bridgewire";
import { execute } from "graphql";
import { describe, expect, it } from "vitest";
import { migrate } from "../../../src/language/classic/migrate.js";
import { conformanceSuites } from "../../conformance/cases.js";
import { checksOf } from "../../conformance/checks.js";
import { bridgeOf, run } from "./support.js";

const warningsOf = (text) => migrate(text).warnings.map(({ loc, message }) => `${loc.startLine}: ${message}`);

describe("a conformance case, once migrated,", () => {
  const REFUSED = "keys that 1.5 cannot spell";
  const WARNED_OF = "the dependency is called once for all who need it";

  // It is refused when it is run, but can be migrated: see early-versions.test.js.
  const EARLY = "version 1.4";

  for (const suite of conformanceSuites("dialects/").filter(({ name }) => name !== EARLY)) {
    if (suite.rejects || suite.name === REFUSED) {
      it(`is refused with its line: ${suite.name}`, () => {
        expect(() => migrate(suite.bridge)).toThrow(`line ${suite.rejects?.line ?? 5}`);
      });
      continue;
    }
    const runs = suite.runs.filter(({ name }) => name !== WARNED_OF);
    const migrated = { ...suite, runs, bridge: migrate(suite.bridge).text };
    for (const { title, check } of checksOf(migrated, { interpreter: executeBridge }, { graphql: execute }))
      it(`holds: ${title}`, check);
  }
});

describe("migrate", () => {
  it("gives a 1.5 text back as it is", () => {
    const text = "# as it is\r\nversion 1.5\nbridge   Query.q with t";
    expect(migrate(text)).toEqual({ text, warnings: [] });
  });

  it("keeps each comment and blank line by its statement", () => {
    const classic = `# Licence

# Rates
const rates = { # by zone
  "a": 1
} # in euros
---
extend t as empty { # opens
  # inside
} # closes

bridge Query.q { # head
  # the tool
  with t # t

  # first
  a <- t.a || 1 # a
  # dropped
  b <- x # b
  b = 2
  rows[] <- xs[] # rows
    # element
    .c <- .d # c

  # last
} # end
# tail
`;
    expect(migrate(classic).text).toBe(`# Licence

version 1.5

# Rates
const rates = { # by zone
  "a": 1
} # in euros

# inside
# closes
tool empty from t # opens

bridge Query.q { # head
  # the tool
  with t # t
  with output as o
  with input as i

  # first
  alias t_a <- t ? t?.a : t?.none
  o.a <- t_a ?? 1 # a
  # dropped
  # b
  o.b = 2
  o.rows <- i?.xs[] as e { # rows
    # element
    .c <- e?.d # c
  }

  # last
} # end
# tail
`);
  });

  it("keeps the comments of a file with no blocks, and of a const that it drops", () => {
    expect(migrate("# only").text).toBe("# only\n\nversion 1.5\n");
    expect(migrate('const a = ["#", # old\n1]\nconst a = 2').text).toBe("# old\n\nversion 1.5\n\nconst a = 2\n");
  });

  it("keeps Windows line breaks", () => {
    expect(migrate("const a = [\r\n1]\r\n").text).toBe("version 1.5\r\n\r\nconst a = [\r\n1]\r\n");
  });

  it("renames no tool, so that a replaced built-in is still the one called", () => {
    const { text } = migrate(bridgeOf("with upperCase", "with std.pickFirst as first", "q <- upperCase:first:x"));
    expect(text).toContain("with upperCase\n  with std.pickFirst as first\n");
  });

  it("moves a parent above its child, where it outranks a function of its name", async () => {
    const { text } = migrate(`extend t as child\nextend t as t {\nk = 1\n}\n${bridgeOf("with child", "q <- child")}`);
    expect((await run(text, { tools: { t: {} } })).data).toEqual({ k: 1 });
  });

  it("memoizes a dependency only if a run may call its block twice", async () => {
    const block = "extend t as b {\nwith auth\nk <- auth\n}\n";
    expect(migrate(block + bridgeOf("with b", "x <- b")).text).not.toContain("memoize");
    const { text } = migrate(block + bridgeOf("with b", "with b as c", "x <- b", "y <- c"));
    expect((await run(text, { tools: { t: {}, auth: {} } })).calls.auth).toHaveLength(1);
  });

  it.each([
    [bridgeOf("b <- x.$y"), '?."$y"'],
    [bridgeOf("2nd = 1"), '."2nd" = 1'],
    [bridgeOf("with t", "a <- t.$k:x"), 't."$k":'],
    ["extend t as b {\nwith context\non error <- context.$k\n}", 'context."$k"'],
  ])("puts a key that is no word in quotes: %j", (text, written) => {
    expect(migrate(text).text).toContain(written);
  });

  it.each([
    [bridgeOf("with t", "t.a[0] = 1"), 3, "the index [0] in a target"],
    [bridgeOf("with t", "a <- t.k[1]:x"), 3, "the index [1] in a target"],
    [bridgeOf("with const as c", "a <- c"), 3, 'the const handle "c", read whole'],
    ["extend t as b {\nwith const\non error <- const\n}", 3, 'the const handle "const", read whole'],
    ["extend t as b {\nwith context\non error <- context.a[0]\n}", 3, "the index [0]"],
    ["extend elsewhere as b {\nk <- ctx.k\n}", 2, 'the handle "ctx"'],
    ["const a = 1\nconst from = 1", 2, 'the name "from"'],
    ["extend 2fa.check as b", 1, 'the name "2fa.check"'],
    [bridgeOf("with force as f"), 2, 'the name "force"'],
  ])("refuses what 1.5 cannot say: %j", (text, line, what) => {
    expect(() => migrate(text, { filename: "a.bridge" })).toThrow(`Cannot migrate ${what} on line ${line} of a.bridge`);
  });

  it("warns of each line that it drops, and does not refuse one", () => {
    const lines = ["with t", "t.k <- $x", "t.k = 2", "rows[] <- xs[]", ".a <- .b", "rows = null", "rows.u = kg"];
    const warnings = warningsOf(`const a = 1\nconst a = 2\n${bridgeOf(...lines)}`);
    expect(warnings.map((warning) => parseInt(warning))).toEqual([1, 5, 7, 8, 10]);
    for (const warning of warnings) expect(warning).toContain("is dropped");
  });

  it("warns where 1.5 only comes near", () => {
    const text = [
      "extend t as a {\nwith auth\nk <- auth.k\non error <- auth.spare\n}",
      "extend t as b {\nwith auth\non error <- auth\n}",
      "extend a as c {\nk = 1\n}",
    ].join("\n");
    expect(warningsOf(text)).toEqual([
      expect.stringMatching(/^4: 1\.5 reads "on error <-" strictly/),
      expect.stringMatching(/^7: The tool "auth" is also a dependency on line 2/),
      expect.stringMatching(/^11: 1\.5 still evaluates the wire on line 3/),
    ]);
  });
});
