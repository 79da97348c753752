import { describe, expect, it } from "vitest";
import { FILES, MAIN, useProject } from "./project.js";

const project = useProject();
const SHARED = "bridges/shared.bridge";

describe("hover", () => {
  const hover = async (text) =>
    (await project.ask("hover", text))?.contents.value.replaceAll("```\n", "").replaceAll("\n```", "");

  it.each([
    ["an argument", "bridge Query.post <- input.post‸Id", "postId: ID!\n\nIts key."],
    ["a renamed member", "bridge Query.posts <- input.filter.author‸_id", "Filter.authorId: ID"],
    ["an element", "bridge Query.posts <- input.filter.tags[] as t => ‸t", "t: Tag!\n\nAn element of the list."],
    ["an alias", "bridge Query.posts { alias ‸f <- input.filter }", "alias f: Filter"],
    [
      "a built-in tool",
      "bridge Query.post <- std.str.tr‸im(1)",
      "std.str.trim\n\nThe text without white space at its ends.",
    ],
    ["a setting", "bridge Query.post <- other(timeout‸Ms: 1)", "The milliseconds to wait for a reply."],
    ["a const", "bridge Query.post <- const.limits.pa‸ge", "page = 20"],
    ["a path", 'bridge Query.posts <- api(get: "/po‸sts")', "GET /posts\n\nLists the posts."],
    ["a parameter", 'bridge Query.posts <- api(get: "/posts", query.sta‸te: 1)', "state: string\n\nOnly these."],
    [
      "a key of a reply",
      'bridge Query.post <- api(get: "/posts/1").tit‸le',
      "title: string\n\nAs the author wrote it.",
    ],
    ["nothing for an unknown name", "bridge Query.post <- wh‸at", undefined],
  ])("explains %s", async (_, text, expected) => {
    expect(await hover(text)).toBe(expected);
  });

  it("gives a handle the comment above its tool block, and the tool's own documentation", async () => {
    expect(await hover("bridge Query.post { with api as a  output <- ‸a }")).toMatch(
      /^tool api from std.rest\n\nThe blog's own API.\n\nSends an HTTP request/,
    );
  });

  const wiring = `bridge Query.post {
    alias post <- api(get: "/posts/{input.postId}")
    output.id <- input.postId
    output.title <- std.str.trim(post.title)
    output.stats { .votes <- other(get: "/votes/{post.id}")
 .views = 1 }
  }`;

  it.each([
    ["title", "Post.title: String\n\nThe headline.\n\nThis field needs this call:\n\n- `api GET /posts/{}`"],
    ["id", "Post.id: ID\n\nThis field needs no call."],
    ["views", "Stats.views: Int\n\nThis field needs no call."],
    ["votes", "Stats.votes: Int\n\nThis field needs these calls:\n\n- `api GET /posts/{}`\n- `other GET /votes/{}`"],
  ])("gives the type of the output field %s, and the calls that it needs", async (field, expected) => {
    expect(await hover(wiring.replace(`.${field} `, `.‸${field} `))).toBe(expected);
  });

  it("counts a list's own call for a field of its elements", async () => {
    expect(
      await hover('bridge Query.posts <- api(get: "/posts")[] as p { .auth‸or <- person(id: p.writer) }'),
    ).toContain("- `api GET /posts`\n- `other GET /people/{}`, for each element");
  });

  it("names no calls for a block that is unfinished", async () => {
    expect(await hover("bridge Query.post { output.‸id <- api(")).toBe("Post.id: ID");
  });
});

describe("go to definition finds", () => {
  it.each([
    ["a handle", "bridge Query.post {\n with other as x\n output <- ‸x }", `${MAIN}:3 x`],
    ["an alias from a placeholder", 'bridge Query.post {\n alias a <- 1\n output.id <- "😀{‸a}" }', `${MAIN}:3 a`],
    ["the inner of two elements", "bridge Query.posts <- other()[] as e =>\n e[] as e =>\n ‸e", `${MAIN}:3 e`],
    ["a tool block in another file", "bridge Query.post <- ot‸her()", `${SHARED}:5 other`],
    ["the block that one extends", "tool mine from ‸api", `${SHARED}:4 api`],
    ["a define", "bridge Query.post with pers‸on", `${SHARED}:7 person`],
    ["a key of a define's output", "bridge Query.post <- person().na‸me", `${SHARED}:7 name`],
    ["a const", "bridge Query.post <- const.‸limits", `${SHARED}:6 limits`],
    [
      "a handle of the extended block",
      "tool a from api { with other as x }\ntool b from a { on error <- ‸x.y }",
      `${MAIN}:2 x`,
    ],
    ["a type", "bridge ‸Post.author <- null", "schema.graphql:9 Post"],
    ["a field", "bridge Query.‸post <- null", "schema.graphql:3 post"],
    ["an argument", "bridge Query.post <- input.‸postId", "schema.graphql:3 postId"],
    ["an output field", "bridge Query.post { output.stats.‸views <- 1 }", "schema.graphql:18 views"],
    ["a renamed key of parent", "bridge Post.author <- parent.‸body_text", "schema.graphql:13 body"],
    ["an operation", 'bridge Query.post <- api(get: "/po‸sts/{input.postId}")', "api.yaml:17 get"],
    ["a parameter", 'bridge Query.posts <- api(get: "/posts", query."$t‸op": 1)', "api.yaml:8 name"],
    ["a key of a reply", 'bridge Query.post <- api(get: "/posts/1").wri‸ter', "api.yaml:28 writer"],
    [
      "one in another file of the document",
      'bridge Query.post <- api(get: "/posts/1").stats.vie‸ws',
      "stats.yaml:3 views",
    ],
  ])("%s", async (_, text, expected) => {
    expect((await project.ask("definition", text)).map(project.show)).toEqual([expected]);
  });
});

describe("references", () => {
  const references = async (text, includeDeclaration = true) =>
    (await project.ask("references", text, { context: { includeDeclaration } })).map(project.show).sort();

  it("of a tool block are in every file", async () => {
    const text = "tool mine from ‸other\nbridge Query.post { with other\n output <- other }";
    expect(await references(text)).toEqual([
      `${MAIN}:2 other`,
      `${MAIN}:3 other`,
      `${SHARED}:5 other`,
      `${SHARED}:7 other`,
    ]);
    expect(await references(text, false)).not.toContain(`${SHARED}:5 other`);
  });

  it("of a handle stay in its block", async () => {
    const text =
      "bridge Query.post { with other\n other.get <- 1\n output <- ‸other }\nbridge Query.pet { with other  output <- other }";
    expect(await references(text)).toEqual([`${MAIN}:2 other`, `${MAIN}:3 other`, `${MAIN}:4 other`]);
  });

  it("of a field are under both of its names, and in the schema", async () => {
    expect(
      await references("bridge Query.post { output.‸body <- 1 }\nbridge Post.author <- { name: parent.body_text }"),
    ).toEqual([`${MAIN}:2 body`, `${MAIN}:3 body_text`, `${SHARED}:9 body`, "schema.graphql:13 body"]);
  });

  it("of an operation are its calls, and in the document", async () => {
    const text =
      'bridge Query.post <- api(get: "/posts‸/1")\nbridge Query.posts <- api(get: "/posts")\nbridge Query.pet <- api(get: "/posts/2")';
    expect(await references(text)).toEqual(["api.yaml:17 get", `${MAIN}:2 "/posts/1"`, `${MAIN}:4 "/posts/2"`]);
  });
});

describe("rename", () => {
  const rename = async (text, newName) => project.applied(await project.ask("rename", text, { newName }));

  it.each([
    [
      "a handle, in placeholders too",
      'with other as ‸x  x.get <- "/x"  force x  output.x <- "😀{x.x}{x:x}" ?? x:x',
      'with other as y  y.get <- "/x"  force y  output.x <- "😀{y.x}{y:y}" ?? y:y',
    ],
    [
      "a handle that has no name of its own",
      "with other memoize  output <- ‸other",
      "with other as y memoize  output <- y",
    ],
    ["one with a version", "with std.audit@1.5  force ‸audit", "with std.audit@1.5 as y  force y"],
    ["the input", "with ‸input  output.id <- input.postId", "with input as y  output.id <- y.postId"],
    [
      "an alias, and not an element that hides it",
      "alias ‸x <- 1\r\n output <- x[] as x => x",
      "alias y <- 1\r\n output <- y[] as x => x",
    ],
    ["an index", "output <- input[] as e, n => [‸n, e[n]]", "output <- input[] as e, y => [y, e[y]]"],
  ])("changes %s", async (_, before, after) => {
    expect(await rename(`bridge Query.post { ${before} }`, "y")).toEqual({ [MAIN]: `bridge Query.post { ${after} }` });
  });

  it("changes a tool block in every file and in bridgewire.json, and leaves each handle its name", async () => {
    const files = await rename(
      "tool mine from ‸api\nbridge Query.post { with api  output <- api ?? api() }\nbridge Query.pet with api",
      "blog",
    );
    expect(files[MAIN]).toBe(
      "tool mine from blog\nbridge Query.post { with blog as api  output <- api ?? blog() }\nbridge Query.pet with blog",
    );
    expect(files[SHARED]).toContain("tool blog from std.rest");
    expect(JSON.parse(files["bridgewire.json"])).toEqual({
      ...FILES["bridgewire.json"],
      openapi: { blog: "api.yaml" },
    });
  });

  it("changes a define", async () => {
    const files = await rename("bridge Query.pet <- ‸person()", "human");
    expect(files[SHARED]).toMatch(/define human <-[^]*Query.user <- human\(/);
  });

  it("changes a const however it is read", async () => {
    const text = (name) =>
      `bridge Query.post { with const as c  output <- [c.${name}, "{c.${name}.page}", c["${name}"], input.limits] }`;
    const files = await rename(text("limits").replace("c.", "c.‸"), "bounds");
    expect(files[MAIN]).toBe(text("bounds"));
    expect(files[SHARED]).toContain("const bounds = ");
  });

  it.each([
    ["what is no name", "bridge Query.post { alias ‸a <- 1 }", "a b", /is not a name/],
    ["a keyword", "bridge Query.post { alias ‸a <- 1  output <- a }", "catch", /keyword or is in use/],
    [
      "a name that an element would hide",
      "bridge Query.post { alias ‸a <- 1  output <- a[] as e => a }",
      "e",
      /in use/,
    ],
    ["one that would hide the input", "bridge Query.post { alias ‸a <- 1  output <- input }", "input", /in use/],
    [
      "one that would turn text into a template",
      'bridge Query.post { with output as o  alias ‸a <- 1  o <- a catch "{b}" }',
      "b",
      /in use/,
    ],
    ["the name of another file's block", "tool ‸mine from api", "other", /in use/],
    [
      "one that would take a function's calls",
      "define ‸mine <- 1\nbridge Query.post <- geocode()",
      "geocode",
      /in use/,
    ],
    [
      "a block that broken text may use",
      "bridge Query.post <- ‸other()\n\nconst a = 1\nbrige Query.pet <- other()",
      "b",
      /syntax error/,
    ],
    ["a field of the schema", "bridge Query.‸post <- 1", "b", /^Only a handle/],
  ])("refuses %s", async (_, text, newName, message) => {
    await expect(rename(text, newName)).rejects.toThrow(message);
  });

  it("is prepared only where it can work", async () => {
    expect(await project.ask("prepareRename", "bridge Query.post <- ‸input")).toBeNull();
    expect(await project.ask("prepareRename", "bridge Query.post <- oth‸er()")).toMatchObject({ placeholder: "other" });
  });
});

describe("symbols", () => {
  it("are a file's blocks with their handles and aliases, unfinished ones too", async () => {
    const symbols = await project.ask(
      "documentSymbol",
      "const a = 1\nbridge Query.post {\n with other as x\n alias b <- input.\ntool ",
    );
    expect(symbols.map(({ name, children }) => [name, ...children.map((child) => child.name)])).toEqual([
      ["a"],
      ["Query.post", "x", "b"],
    ]);
  });

  it("are found in files that are not open", async () => {
    project.type("");
    const symbols = await project.editor.askWorkspace("symbol", { query: "PERS" });
    expect(symbols.map(({ name, location }) => [name, project.editor.pathOf(location.uri)])).toEqual([
      ["person", SHARED],
    ]);
  });
});

describe("formatting", () => {
  const options = { tabSize: 4, insertSpaces: true };

  it("takes the editor's indentation, and keeps the file's line ends", async () => {
    const at = project.editor.type(MAIN, 'version 1.5\r\nbridge Query.post{output.id<-"😀"}');
    const edits = await project.editor.ask("formatting", { ...at, options });
    expect(project.applied({ changes: { [at.textDocument.uri]: edits } })[MAIN]).toBe(
      'version 1.5\r\n\r\nbridge Query.post {\r\n    output.id <- "😀"\r\n}\r\n',
    );
  });

  it("leaves a broken file alone", async () => {
    expect(await project.ask("formatting", "bridge Query.post{", { options })).toEqual([]);
  });
});
