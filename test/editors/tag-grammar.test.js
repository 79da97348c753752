import { describe, expect, it } from "vitest";
import { validSuites } from "../language/corpus.js";
import { highlighterFor } from "./highlight.js";

const SCOPES = ["source.js", "source.js.jsx", "source.ts", "source.tsx"];

/** As much of JavaScript as can surround the tag. VS Code's own grammars, too, have a rule named `expression`. */
const HOSTS = SCOPES.map((scopeName) => ({
  scopeName,
  patterns: [{ include: "#expression" }],
  repository: {
    expression: {
      patterns: [
        { name: "comment.host", match: "//.*" },
        { name: "string.host", begin: '"', end: '"' },
        { name: "string.host", begin: "[\\w$.]*`", end: "`" },
        { begin: "\\{", end: "\\}", patterns: [{ include: "#expression" }] },
        { name: "variable.host", match: "[\\w$]+" },
      ],
    },
  },
}));

const [NAME, STRING, HOST] = ["variable.other.readwrite", "string.quoted.double", "variable.host"];
const [ESCAPE, HOST_ESCAPE] = ["constant.character.escape", "constant.character.escape.js"];
const scopesOf = ({ tokens }) => Object.fromEntries(tokens.map(({ text, scope }) => [text, scope]));

describe.each(SCOPES)("bridge`…` in %s", async (scopeName) => {
  const highlight = await highlighterFor(scopeName, HOSTS);

  it.each([
    ["wiring", "bridge`\n  define d <- api(id: 1)\n`", { define: "storage.type", "<-": "keyword.operator.wire" }],
    ["wiring in a module's tag", "lib.bridge`o.a <- y`", { y: NAME }],
    ["a substitution", "bridge`o.a <- ${x} ?? y`", { x: HOST, y: NAME }],
    ["a substitution as a constant", "bridge`o.a = ${x}\n o.b <- y`", { x: HOST, y: NAME }],
    ["a substitution in a string", 'bridge`o.a <- "to ${x}/{y}"`', { to: STRING, x: HOST, y: NAME }],
    ["a substitution in a call", "bridge`o.a <- f(a: [${x}], b: y)`", { x: HOST, y: NAME }],
    ["a substitution in a comment", "bridge`# ${x} y`", { x: HOST, y: "comment.line.number-sign" }],
    [
      "braces and templates in a substitution",
      "bridge`${f({ x }, `\n#t`)} y`",
      { x: HOST, "#t": "string.host", y: NAME },
    ],
    ["an escaped backtick", 'bridge`o.a <- "\\`" ?? y # \\` z`', { "\\`": HOST_ESCAPE, y: NAME }],
    ["an escaped substitution as a placeholder", 'bridge`o.a <- "\\${y}"`', { "\\$": HOST_ESCAPE, y: NAME }],
    [
      "the wiring's own escapes",
      'bridge`o.a <- "\\\\"s\\\\{t" ?? y`',
      { '\\\\"': ESCAPE, s: STRING, t: STRING, y: NAME },
    ],
    ["an escaped backslash", 'bridge`o.a <- "\\\\\\\\" ?? y`', { "\\\\\\\\": ESCAPE, y: NAME }],
    ["a quote after one backslash as a quote", 'bridge`o.a <- \\"s\\" ?? y`', { s: STRING, y: NAME }],
    ["a backslash before the end", "bridge`y \\\\`", { y: NAME }],
    ["a constant that is still missing", "bridge`y.a = `", { y: NAME }],
    ["no other tag", "abridge`a <- b`; $bridge`c`", { "a <- b": "string.host", c: "string.host" }],
    ["no tag in a string or a comment", '"bridge`a" // bridge`b', { "// bridge`b": "comment.host" }],
  ])("marks %s, and hands back to the host", (_, text, scopes) => {
    const result = highlight(`${text}\nafter;`);
    expect(scopesOf(result)).toMatchObject({ ...scopes, after: HOST });
    expect(result.open).toBe(0);
  });
});

it("marks a program in the tag as it does in a file", async () => {
  const [inTag, inFile] = [await highlighterFor("source.ts", HOSTS), await highlighterFor("source.bridge")];
  const texts = validSuites.map((suite) => suite.bridge).filter((text) => !/[`\\]|\$\{/.test(text));
  expect(texts.length).toBeGreaterThan(50);
  // Within the tag, the "#" of a comment is a token of its own, and text with no scope has that of the tag.
  const marked = ({ tokens }) => tokens.filter(({ scope }) => !/^(?:comment|source|meta\.embedded)/.test(scope));
  for (const text of texts) {
    expect(marked(inTag(`bridge\`\n${text}\n\``)).slice(2, -1), text).toEqual(marked(inFile(text)));
  }
});
