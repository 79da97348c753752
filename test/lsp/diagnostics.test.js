import { describe, expect, it } from "vitest";
import { MAIN, useProject } from "./project.js";

const project = useProject();

/** Each as its code and the text that it marks. */
const marks = (diagnostics, path = MAIN) =>
  diagnostics.map(({ code, range }) => `${code} ${project.documentAt(project.editor.uriOf(path)).getText(range)}`);
const found = async (text) => marks(await project.diagnostics(text));

describe("diagnostics", () => {
  it.each([
    [
      "nothing for sound wiring",
      'bridge Query.post <- api(get: "/posts/{input.postId}")\nbridge Post.author <- person(id: parent.writer)',
      [],
    ],
    ["a syntax error", "bridge Query.post <- null;", ["syntax-error ;"]],
    ["a finding that needs the schema", "bridge Query.post <- input.id", ["unknown-argument input.id"]],
    ["one that needs another file", "bridge Query.post <- const.limts", ["unknown-const const.limts"]],
    [
      "one that needs the OpenAPI document",
      'bridge Query.post { output.id <- api(get: "/posts/1").ids }',
      ['unknown-reply-key api(get: "/posts/1").ids'],
    ],
    [
      "the right place after emoji and CRLF",
      '# 😀\r\n\r\nbridge Query.post { output.title <- "😀😀{input.x}" }\r\n',
      ["unknown-argument input.x"],
    ],
    [
      "the findings of sound blocks beside a broken one",
      "bridge Query.post <- input.id\nbridge Query.pet { output <- ; }",
      ["syntax-error ;", "unknown-argument input.id"],
    ],
    [
      "nothing that follows from a broken const",
      "bridge Query.post <- const.a\nconst z = 1\nconst a = ;",
      ["syntax-error ;"],
    ],
    [
      "nothing that follows from a broken tool block",
      "bridge Query.post <- mine(query.a: 1)\ntool mine from other { .get <- ; }",
      ["syntax-error ;"],
    ],
  ])("show %s", async (_, text, expected) => {
    expect(await found(text)).toEqual(expected);
  });

  it("follow a keystroke", async () => {
    await project.diagnostics('bridge Query.post <- { title: "😀" ?? input.post }');
    project.editor.insert(MAIN, { line: 1, character: 48 }, "Id");
    expect(await project.editor.diagnostics(MAIN)).toEqual([]);
  });

  it("reach a file that is not open, and leave it again", async () => {
    const shared = "bridges/shared.bridge";
    project.editor.save({ "bridges/a.bridge": "version 1.5\n" });
    project.type("bridge Query.user <- null", "bridges/a.bridge");
    const [conflict] = await project.editor.diagnostics(shared, (all) => all.length > 0);
    expect(conflict.message).toBe("Merge conflict: duplicate bridge 'Query.user'. It is also on line 2 of a.bridge.");
    project.editor.close("bridges/a.bridge");
    expect(await project.editor.diagnostics(shared, (all) => all.length === 0)).toEqual([]);
  });

  it.each(["elsewhere/lone.bridge", "untitled:Untitled-1"])(
    "are given for %s, which is in no project",
    async (path) => {
      const diagnostics = await project.diagnostics("bridge Any.thing <- std.str.trin(input.a)", path);
      expect(diagnostics.map(({ message }) => message)).toEqual([
        'Unknown tool "std.str.trin". Did you mean "std.str.trim"?',
      ]);
    },
  );

  it("are given for a classic file", async () => {
    project.editor.type("old.bridge", "bridge Query.a {\n  with input as i\n  with upperCase as u\n\n  a <- i.b\n}\n");
    expect((await project.editor.diagnostics("old.bridge")).map(({ code }) => code)).toEqual(["unused-handle"]);
  });
});

describe("a quick fix", () => {
  async function fixes(text) {
    const diagnostics = await project.diagnostics(text);
    const params = { textDocument: { uri: project.editor.uriOf(MAIN) }, range: diagnostics[0].range };
    return project.editor.ask("codeAction", { ...params, context: { diagnostics: [diagnostics[0]] } });
  }

  /** The text after the fix, which must have cured the fault. */
  async function fixed(text, title) {
    const { edit, diagnostics } = (await fixes(text)).find((fix) => title.test(fix.title));
    const after = project.applied(edit)[MAIN];
    const left = (await project.diagnostics(after)).filter(({ code }) =>
      ["syntax-error", diagnostics[0].code].includes(code),
    );
    expect(left).toEqual([]);
    return after;
  }

  it.each([
    ["bridge Qery.post <- null", "Qery", "Query"],
    ["bridge Query.psot <- null", "psot", "post"],
    ['bridge Query.post <- { title: "😀{input.postID}" }', "postID", "postId"],
    ["bridge Query.post { output.stats.vots <- input.postId }", "vots", "votes"],
    ["bridge Query.post { alias found <- 1  output.id <- fond }", "fond", "found"],
    ["bridge Query.post <- std.str.trin(1)", "trin", "trim"],
    ['bridge Query.post { output.status <- "in-reviw" }', "in-reviw", "in-review"],
    ['bridge Query.post <- other(get: "/a", nulOn: [404])', "nulOn", "nullOn"],
    ['bridge Query.post { output.id <- api(get: "/postz/{input.postId}").id }', "postz", "posts"],
    ['bridge Query.post { output.id <- api(get: "/posts/1").writr }', "writr", "writer"],
    ["brige Query.post <- null", "brige", "bridge"],
    ["bridge Query.post {\n  wiht other\n}", "wiht", "with"],
  ])("corrects the near name in %j", async (text, wrong, right) => {
    expect(await fixed(text, /^Change/)).toBe(text.replace(wrong, right));
  });

  it.each([
    [
      "bridge Query.post {\n  with input as i # why\n  output <- other\n}",
      "bridge Query.post {\n  with input as i # why\n  with other\n  output <- other\n}",
    ],
    [
      "#\r\nbridge Query.post {\r\n\to.id <- 1\r\n}",
      "#\r\nbridge Query.post {\r\n\twith output as o\r\n\to.id <- 1\r\n}",
    ],
    ["bridge Query.post <- other", "bridge Query.post {\n  with other\n  output <- other\n}"],
  ])("adds the missing with to %j", async (text, expected) => {
    expect(await fixed(text, /^Add "with/)).toBe(expected);
  });

  it.each([
    [
      'with other\n  other.post <- "/a"\n  output.id <- other.id',
      'with other\n  force other\n  other.post <- "/a"\n  output.id <- other.id',
    ],
    [
      'alias done <- other(post: "/a")\n  output.id <- done.id',
      'alias done <- other(post: "/a")\n  force done\n  output.id <- done.id',
    ],
    [
      'output.id <- other(post: "/a").id',
      'alias result <- other(post: "/a").id\n  force result\n  output.id <- result',
    ],
  ])("adds the missing force to %j", async (before, after) => {
    const mutation = (body) => `bridge Mutation.publish {\n  ${body}\n}`;
    expect(await fixed(mutation(before), /force/i)).toBe(mutation(after));
  });

  it("does not force a call that the wiring makes only sometimes", async () => {
    const titles = (await fixes('bridge Mutation.publish { output.id <- input.id ? other(post: "/a").id : null }')).map(
      ({ title }) => title,
    );
    expect(titles).toEqual(["Silence unforced-mutation here"]);
  });

  it.each([
    [
      "bridge Query.post {\n  output.id <- 1\n    ?? input.zzz\n}",
      "bridge Query.post {\n  # bridgewire-ignore unknown-argument\n  output.id <- 1\n    ?? input.zzz\n}",
    ],
    [
      'bridge Query.post <- other(\n  get: "/a", query.a: input.zzz\n)',
      '# bridgewire-ignore unknown-argument\nbridge Query.post <- other(\n  get: "/a", query.a: input.zzz\n)',
    ],
  ])("silences the finding in %j", async (text, expected) => {
    expect(await fixed(text, /^Silence/)).toBe(expected);
  });

  it("does not offer to silence a syntax error", async () => {
    expect(await fixes("bridge Query.post <- null;")).toEqual([]);
  });
});
