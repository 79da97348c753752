import { builtinToolNames } from "bridgewire";
import { describe, expect, it } from "vitest";
import { MAIN, useProject } from "./project.js";

const project = useProject();
const items = (text) => project.ask("completion", text);
const labels = async (text) => (await items(text)).map(({ label }) => label);

/** The text after choosing an item. */
async function choosing(label, text) {
  const { textEdit } = (await items(text)).find((item) => item.label === label);
  return project.applied({ changes: { [project.editor.uriOf(MAIN)]: [textEdit] } })[MAIN];
}

const POST_FIELDS = ["id", "title", "body", "status", "stats", "author"];
const REPLY_KEYS = ["id", "title", "body_text", "status", "stats", "writer"];

describe("completion offers exactly", () => {
  it.each([
    [
      "the types that have a field with no bridge",
      "bridge Stats.votes <- 1\nbridge Stats.views <- 1\nbridge ‸",
      ["Query", "Mutation", "Post", "User", "Pet"],
    ],
    ["the fields that have no bridge in any file", "bridge Query.pet <- null\nbridge Query.‸", ["post", "posts"]],
    ["the field that is being typed", "bridge Query.post‸ <- 1", ["post", "posts", "pet"]],
    ["__typename for a union", "bridge Pet.‸", ["__typename"]],
    ["the types of a union", 'bridge Pet.__typename <- "‸"', ['"User"', '"Stats"']],
    ["the members that a rename may name", "rename Stats { v‸ = x }", ["votes", "views"]],
    ["the arguments", "bridge Query.posts {\n  with input as i\n  output.title <- i.‸\n}", ["filter", "status"]],
    ["an input's members as wires see them", "bridge Query.posts <- input.filter?.‸", ["tags", "author_id"]],
    [
      "them through an alias and an element",
      "bridge Query.posts {\n  alias f <- input.filter\n  output <- f.tags[] as t { .title <- t.‸",
      ["label"],
    ],
    ["them after an index", "bridge Query.posts <- input.filter.tags[0].‸", ["label"]],
    ["them in a placeholder", 'bridge Query.post <- other(get: "/posts/{input.‸}")', ["postId"]],
    [
      "them in a placeholder and a string that are not closed",
      'bridge Query.post <- other(get: "/posts/{input.‸\n\nconst a = "b"',
      ["postId"],
    ],
    ["the output's fields", "bridge Query.post {\n  output.‸\n  output.id <- 1\n}", POST_FIELDS],
    [
      "no field that has a bridge of its own",
      "bridge Post.author <- null\nbridge Query.post { output.‸ }",
      POST_FIELDS.slice(0, -1),
    ],
    ["nested fields", "bridge Query.post {\n  with output as o\n  o.stats.‸", ["votes", "views"]],
    ["the fields in a scope block", "bridge Query.post { output.stats {\n  .‸\n} }", ["votes", "views"]],
    ["those of a mapping's element", "bridge Query.posts <- other()[] as row {\n  .‸\n}", POST_FIELDS],
    ["those of an object", "bridge Query.posts <- other()[] as row => { stats: { ‸ } }", ["votes", "views"]],
    [
      "those that a define's users need",
      "define numbers { output.‸ }\nbridge Post.stats <- numbers()",
      ["votes", "views"],
    ],
    [
      "an enum's values as the upstream spells them",
      'bridge Query.post { output.status <- "‸" }',
      ['"draft"', '"in-review"'],
    ],
    ["them in a comparison", 'bridge Query.posts <- input.status == "‸', ['"draft"', '"in-review"']],
    ["the keys of parent", "bridge Post.author <- parent.‸", ["id", "title", "body_text", "status", "stats"]],
    [
      "also those that another bridge wires",
      "bridge Query.post { output.stats.key <- 1 }\nbridge Stats.votes <- parent.‸",
      ["views", "key"],
    ],
    [
      "also those of the reply that it is",
      'bridge Query.posts <- api(get: "/posts")\nbridge Post.author <- parent.‸',
      REPLY_KEYS,
    ],
    ["the consts", "const own = 1\nbridge Query.post <- const.‸", ["limits", "own"]],
    ["the keys of a const", "bridge Query.post {\n  with const as c\n  output.id <- c.limits.depth.‸\n}", ["most"]],
    ["the keys of the context that the project reads", "bridge Query.post <- context.‸", ["apiUrl"]],
    ["what a define reads", "bridge Query.post { with person\n  person.‸ }", ["id"]],
    ["what a define gives", "bridge Query.post <- person(id: 1).‸", ["name"]],
    ["the names that can be forced", "bridge Query.post {\n  with other as x\n  force ‸\n}", ["x"]],
    [
      "the names in a placeholder",
      'bridge Query.post {\n  with input as i\n  alias a <- 1\n  output.title <- "{‸}"\n}',
      ["parent", "context", "const", "i", "a"],
    ],
    [
      "what starts a statement",
      "bridge Query.post {\n  with other\n  alias a <- 1\n  ‸\n}",
      ["output", "other", "with", "alias", "force"],
    ],
    ["what starts a block", "const a = 1\nbr‸", ["bridge", "tool", "define", "const", "rename"]],
    ["a setting's members", "bridge Query.post <- other(limit: { ‸ })", ["concurrency", "perSecond"]],
    ["them before the colon is typed", "bridge Query.post <- other(limit.‸", ["concurrency", "perSecond"]],
    ["the inputs of a data tool", "bridge Query.post <- std.table.lookup(1, ‸)", ["in", "table", "default"]],
    ["the rest of a tool's name", "bridge Query.post <- std.table.‸", ["lookup", "reverseLookup"]],
    ["the document's paths for the method", 'bridge Query.post <- api(get: "‸")', ['"/posts"', '"/posts/{post_id}"']],
    ["only those for a POST", 'bridge Mutation.publish <- api(post: "/‸', ['"/posts"']],
    ["no path with a placeholder after =", "bridge Query.post { with api\n  api.get = /p‸\n}", ['"/posts"']],
    ["an operation's parameters", 'bridge Query.posts <- api(\n  get: "/posts"\n  query.‸\n', ["state", "$top"]],
    [
      "them on a handle that nothing reads yet",
      'bridge Query.posts {\n  with api\n  api.get <- "/posts"\n  api.headers.‸\n}',
      ["X-Trace"],
    ],
    [
      "a parameter's values",
      'bridge Query.posts <- api(get: "/posts", query: { state: "‸" })',
      ['"draft"', '"in-review"'],
    ],
    [
      "the members of a body that may be sent",
      'bridge Mutation.publish <- api(post: "/posts", body: { ‸ })',
      REPLY_KEYS.slice(1),
    ],
    ["the keys of a reply", 'bridge Query.post <- api(get: "/posts/{input.postId}").‸', REPLY_KEYS],
    [
      "those in another file of the document",
      'bridge Query.post {\n  alias p <- api(get: "/posts/1")\n  output.id <- p.stats.‸\n}',
      ["votes", "views"],
    ],
    ["those of its elements", 'bridge Query.posts <- api(get: "/posts")[] as row { .id <- row.‸ }', REPLY_KEYS],
    [
      "those of a batch's row",
      'bridge Query.post <- api(get: "/posts", query.state: 1, batch: { param: "state", key: "id" }).‸',
      REPLY_KEYS,
    ],
    ["those that a data tool passes on", 'bridge Query.post <- std.arr.first(api(get: "/posts")).‸', REPLY_KEYS],
    ["those of an envelope", 'bridge Query.post <- api(get: "/posts/1", envelope: true).body.‸', REPLY_KEYS],
    ["nothing in a comment", "bridge Query.post <- 1 # input.‸", []],
    ["nothing for a new name", "bridge Query.post { alias ‸", []],
    [
      "nothing for aliases that read each other",
      "bridge Query.post { alias a <- b.x ?? b.y  alias b <- a.x ?? a.y  output.id <- a.‸ }",
      [],
    ],
  ])("%s", async (_, text, expected) => {
    expect(await labels(text)).toEqual(expected);
  });
});

describe("completion", () => {
  it("offers the names in scope and whatever can be called, but neither the output nor another mapping's element", async () => {
    const found = await labels(`bridge Query.posts {
      alias early <- other()[] as gone => gone
      output <- early[] as row, n { .title <- ‸ }
    }`);
    expect(found).toEqual(expect.arrayContaining(["row", "n", "early", "input", "api", "person", "std.str.trim"]));
    expect(found.filter((label) => ["gone", "output"].includes(label))).toEqual([]);
  });

  it("offers tools after with and from, and defines only after with", async () => {
    expect(await labels("bridge Query.post { with ‸ }")).toEqual(
      expect.arrayContaining(["api", "person", "std.rest", "input"]),
    );
    const parents = await labels("tool mine from ‸");
    expect(parents).toEqual(expect.arrayContaining(["api", "std.httpCall"]));
    expect(parents.filter((label) => ["mine", "person", "input"].includes(label))).toEqual([]);
  });

  it.each([
    "tool mine from api {\n  .‸\n}",
    "bridge Query.post <- other(‸",
    "bridge Query.post { with other\n  other.‸ }",
  ])("offers a tool's settings with their documentation in %j", async (text) => {
    const { documentation } = (await items(text)).find(({ label }) => label === "nullOn");
    expect(documentation.value).toBe("The statuses that give null and are no failure.");
  });

  it.each([
    ["tool mine from std.rest { .arrays = ‸ }", ["repeat", "comma", "brackets", "space", "pipe"]],
    ['tool mine from std.httpCall { .http.arrays = "‸" }', ["comma", "repeat", "brackets"]],
  ])("offers the words that a setting may be in %j", async (text, words) => {
    expect((await items(text)).map(({ label }) => JSON.parse(label))).toEqual(words);
  });

  it("documents every built-in tool", async () => {
    const documented = (await items("tool mine from ‸")).filter(
      ({ documentation }) => documentation && !/project's/.test(documentation.value),
    );
    expect(documented.map(({ label }) => label)).toEqual(expect.arrayContaining([...builtinToolNames]));
  });

  it("shows a field's type and description, and marks a deprecated one", async () => {
    const [, title, body] = await items("bridge Query.post { output.‸ }");
    expect(title).toMatchObject({ detail: "Post.title: String", documentation: { value: "The headline." } });
    expect(body).toMatchObject({ tags: [1], documentation: { value: "Deprecated: Too long." } });
  });

  it.each([
    ["title", "bridge Query.post { output.t‸tle <- 1 }", "bridge Query.post { output.title <- 1 }"],
    [".votes", "bridge Query.post { output.stats { vo‸ } }", "bridge Query.post { output.stats { .votes } }"],
    ["std.str.trim", "tool mine from std.st‸", "tool mine from std.str.trim"],
    [
      "$top",
      'bridge Query.posts <- api(get: "/posts", query.‸)',
      'bridge Query.posts <- api(get: "/posts", query."$top")',
    ],
    [
      "a.b",
      'const c = {"a.b": 1}\nbridge Query.post <- "{const.c.‸}"',
      'const c = {"a.b": 1}\nbridge Query.post <- "{const.c.\\"a.b\\"}"',
    ],
    [
      '"/posts/{post_id}"',
      'bridge Query.post <- api(get: "/po‸")',
      'bridge Query.post <- api(get: "/posts/{input.postId}")',
    ],
    ['"/posts"', 'bridge Query.post <- api(get: "/po‸', 'bridge Query.post <- api(get: "/posts"'],
    ["postId", '#\r\nbridge Query.post <- "😀😀{input.p‸}"\r\n', '#\r\nbridge Query.post <- "😀😀{input.postId}"\r\n'],
  ])("types %s in the place of the whole word", async (label, text, expected) => {
    expect(await choosing(label, text)).toBe(expected);
  });

  it("starts an empty file with its header", async () => {
    const found = await project.editor.ask("completion", project.editor.type(MAIN, "‸"));
    expect(found.map(({ label }) => label)).toEqual(["version 1.5"]);
  });
});
