import { expect, it } from "vitest";
import { OPERATORS } from "../../src/language/operators.js";
import { classicSuites, commentsOf, randomPrograms, validSuites } from "../language/corpus.js";
import { CONTRIBUTES, highlighterFor, read } from "./highlight.js";

const { languages, grammars } = CONTRIBUTES;
const highlight = await highlighterFor(grammars[0].scopeName);

const [NAME, KEY, STRING] = ["variable.other.readwrite", "variable.other.property", "string.quoted.double"];
const MEMBER = "support.type.property-name";
const FUNCTION = "entity.name.function";

it.each([
  ["the header", "VERSION 1.5", { VERSION: "keyword.other.version", 1.5: "constant.numeric" }],
  ["a bridge", "bridge Query.city {", { bridge: "storage.type", Query: "entity.name.type", city: FUNCTION }],
  ["a tool", "tool geo from std.httpCall", { geo: FUNCTION, "std.httpCall": "entity.other.inherited-class" }],
  ["a classic tool", "extend httpCall as geo {", { extend: "storage.type", geo: FUNCTION }],
  ["a define", "define größe {", { define: "storage.type", größe: FUNCTION }],
  ["a const", 'const c = {"k": -1}', { '"k"': "support.type.property-name", "-1": "constant.numeric" }],
  ["a built-in handle", "with input as i", { input: "support.variable", as: "keyword.other", i: NAME }],
  [
    "a tool handle",
    "with a.b@2.1 memoize",
    { "a.b": FUNCTION, "@2.1": "constant.other.version", memoize: "storage.modifier" },
  ],
  ["a wire", "o.a <- i?.b ?? 1", { "<-": "keyword.operator.wire", b: KEY, "??": "keyword.operator.logical" }],
  ["a pipe", "o.a <- upper:i.name", { upper: FUNCTION, i: NAME }],
  ["a comparison, not a constant", "o.a <- i.b == c", { "==": "keyword.operator", c: NAME }],
  ["control words", "o.a <- not x ?? break 2", { not: "keyword.operator.word", break: "keyword.control" }],
  ["on error", "on error = null", { "on error": "keyword.control", null: "constant.language" }],
  ["a word after = as text", "o.a = catch", { catch: "string.unquoted" }],
  [
    "a path after = as text",
    ".path = /v2/a-b.json # c",
    { "/v2/a-b.json": "string.unquoted", "# c": "comment.line.number-sign" },
  ],
  ["a value after a comment", 'o.a = # "c"\n GET', { GET: "string.unquoted" }],
  ["keywords after a dot as keys", "o.force <- i.null", { force: KEY, null: KEY }],
  [
    "words that hold a keyword as names",
    "o.a <- not-found ?? is-null ?? And",
    { "not-found": NAME, "is-null": NAME, And: NAME },
  ],
  ["soft keywords as handles", "with.x <- alias.y", { with: NAME, alias: NAME }],
  ["a placeholder", 'o.a <- "Hi {i.name}\\n"', { Hi: STRING, "i.name": NAME, "\\n": "constant.character.escape" }],
  ["an escaped brace as text", 'o.a <- "\\{i.x}"', { "\\{": "constant.character.escape", "i.x}": STRING }],
  ["no placeholder after =", 'o.a = "{i.x}"', { "{i.x}": STRING }],
  ["no placeholder in a message", 'o.a <- x ?? throw "{i.x}"', { throw: "keyword.control", "{i.x}": STRING }],
  ["no placeholder in JSON", 'o.a <- x catch {\n"k": ["{i.x}"]\n}', { "{i.x}": STRING }],
  ["a string over two lines, with no comment in it", 'o.a <- "a\n# b"', { "# b": STRING }],
  ["a call", "o.a <- str.trim(x, a.b: t:y)", { "str.trim": FUNCTION, x: NAME, "a.b": MEMBER, t: FUNCTION }],
  [
    "keys that are keywords or quoted",
    'o <- f(\nwith: 1\n"{k}": c ? d : e\n)',
    { with: MEMBER, '"{k}"': MEMBER, d: NAME },
  ],
  ["an object", 'o <- { a: "{i.x}", ...b }', { a: MEMBER, "i.x": NAME, "...": "keyword.operator.spread" }],
  ["an object over several lines", 'o <- {\n"$a": "{i.x}", b: c[0]\nd: e\n}', { "i.x": NAME, b: MEMBER, d: MEMBER }],
  ["a list", 'o <- ["{i.x}", t:y]', { "i.x": NAME, t: FUNCTION }],
  ["JSON inside an object as JSON", 'o <- { a: ["{i.x}"] }', { "{i.x}": STRING }],
  ["a quoted key", 'o."{a}" <- r?."b.c"', { '"{a}"': KEY, '"b.c"': KEY }],
  ["a quoted key in a placeholder", String.raw`o <- "{r.\"a\"}"`, { [String.raw`r.\"a\"`]: NAME }],
  ["a mapping to values", "o <- l[] as e, n => { a: x }", { "=>": "keyword.operator.wire", n: NAME, a: MEMBER }],
  [
    "implied names",
    "output <- parent.input ?? inputs",
    { output: "support.variable", parent: "support.variable", input: KEY, inputs: NAME },
  ],
  [
    "an error with data",
    'o <- x ?? throw(message: "{i.x}")',
    { throw: "keyword.control", message: MEMBER, "i.x": NAME },
  ],
  [
    "a rename",
    "rename A, B as kebab-case { with = b, c = 1 }",
    {
      rename: "storage.type",
      "A, B": "entity.name.type",
      "kebab-case": "support.constant",
      with: KEY,
      b: "string.unquoted",
    },
  ],
  ["rename elsewhere as a name", "rename.a <- rename or b", { rename: NAME }],
  ["a curly quote as a mistake", "o.a = “x”", { "“": "invalid.illegal" }],
])("marks %s", (_, text, scopes) => {
  expect(Object.fromEntries(highlight(text).tokens.map((token) => [token.text, token.scope]))).toMatchObject(scopes);
});

it("gives every token of a valid program a scope, finds its comments and leaves nothing open", () => {
  const texts = [...validSuites.map((suite) => suite.bridge), ...randomPrograms(20).map((program) => program.text)];
  for (const text of texts) {
    const { tokens, open } = highlight(text);
    const withScope = (pattern) => tokens.filter(({ scope }) => pattern.test(scope)).map((token) => token.text);
    // A dot whose key is on the next line has no scope: a TextMate rule sees one line.
    const unmarked = withScope(/^(?:source|invalid)/).filter((piece) => piece !== ".");
    expect({ open, unmarked, comments: withScope(/^comment/) }, text).toEqual({
      open: 0,
      unmarked: [],
      comments: commentsOf(text),
    });
  }
});

it("leaves nothing open in a classic file", () => {
  expect(classicSuites.length).toBeGreaterThan(10);
  for (const { bridge } of classicSuites) expect(highlight(bridge).open, bridge).toBe(0);
});

it("comes with a manifest for .bridge files, and a configuration that knows their comments and words", () => {
  expect(languages).toMatchObject([{ id: grammars[0].language, extensions: [".bridge"] }]);
  const { comments, wordPattern } = JSON.parse(read(languages[0].configuration));
  expect(comments).toEqual({ lineComment: "#" });
  expect("o.x-größe <- i".match(new RegExp(wordPattern.pattern, `g${wordPattern.flags}`))).toEqual([
    "o",
    "x-größe",
    "i",
  ]);
});

it.each(Object.keys(OPERATORS))("highlights the operator %s", (text) => {
  const { tokens } = highlight(`o.a <- b ${text} c`);
  expect(tokens.at(-2)).toEqual({ text, scope: expect.stringMatching(/^keyword\.operator(\.word)?$/) });
});
