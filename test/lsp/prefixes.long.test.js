/** No text, however broken, ends the server or fails a request. Typing a file from its start gives the likeliest ones. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { FILES, useProject } from "./project.js";

const FIXTURES = new URL("../../fixtures/", import.meta.url);
const read = (path) => readFileSync(new URL(path, FIXTURES), "utf8");
const fixtures = readdirSync(FIXTURES, { recursive: true }).map((path) => path.replaceAll("\\", "/"));

const TIED = `version 1.5\r
# 😀\r
bridge Query.posts <- api(get: "/posts", query: { state: input.status, "$top": 5 })[] as p, n => { ...p, id: n }\r
bridge Mutation.publish {\r
  with api as a\r
  a.post <- "/posts"\r
  a.body { .title <- "😀{input.id}" }\r
  output.stats.votes <- a.stats?.votes ?? const.limits["page"] catch 0\r
}\r
bridge Post.author <- person(id: parent.writer)\r
`;

const CASES = [
  ["a file with an OpenAPI document", TIED, FILES],
  ...fixtures
    .filter((path) => path.endsWith(".bridge"))
    .map((path) => {
      const folder = path.replace(/[^/]*$/, "");
      const schema = fixtures.find((other) => other.replace(/[^/]*\.graphql$/, "") === folder);
      const files = {
        "bridgewire.json": schema ? { schema: "s.graphql" } : {},
        ...(schema && { "s.graphql": read(schema) }),
      };
      return [path, read(path), files];
    }),
];

describe.each(CASES)("%s", (_, text, files) => {
  const project = useProject(files);
  const path = "bridges/typed.bridge";

  /** A request that fails rejects, and a check that fails is logged, which `useProject` refuses. */
  async function askEverything(marked) {
    const { editor } = project;
    const at = editor.type(path, marked);
    const [items] = await Promise.all([
      editor.ask("completion", at),
      editor.ask("hover", at),
      editor.ask("definition", at),
      editor.ask("references", { ...at, context: { includeDeclaration: true } }),
      editor.ask("documentSymbol", at),
      editor.ask("formatting", { ...at, options: { tabSize: 2, insertSpaces: true } }),
      editor
        .ask("rename", { ...at, newName: "renamed" })
        .catch((error) => expect(error.code, error.message).toBe(-32803)),
    ]).catch((error) => expect.unreachable(`${error.message} in ${JSON.stringify(marked)}`));
    for (const { start, end } of items.slice(0, 1).map(({ textEdit }) => textEdit.range)) {
      expect([start.line, end.line], marked).toEqual([at.position.line, at.position.line]);
      expect(start.character <= at.position.character && at.position.character <= end.character, marked).toBe(true);
    }
    const diagnostics = await editor.diagnostics(path);
    await editor.ask("codeAction", {
      ...at,
      range: { start: at.position, end: at.position },
      context: { diagnostics },
    });
  }

  it("is answered at the end of every prefix", { timeout: 600_000 }, async () => {
    for (let end = 0; end <= text.length; end++) {
      if (text[end - 1] !== "\r") await askEverything(`${text.slice(0, end)}‸`);
    }
    expect(await project.editor.diagnostics(path)).not.toContainEqual(
      expect.objectContaining({ code: "syntax-error" }),
    );
  });

  it("is answered where the rest of any line is missing", { timeout: 600_000 }, async () => {
    for (let at = 0; at < text.length; at += 3) {
      if (text[at - 1] !== "\r") await askEverything(`${text.slice(0, at)}‸${text.slice(at).replace(/^.*/, "")}`);
    }
    expect(project.editor.logs).toEqual([]);
  });
});
