import { bridge, parseBridge, prettyPrintToSource, serializeBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { treeOf } from "./support.js";

const HEADER = "version 1.5\n\n";
const ONE_LINE = "bridge Query.q <- ";
const withoutIndents = (text) => text.replace(/^ +/gm, "");

const BLOG = bridge`
  version 1.5

  tool api from std.rest {
    .baseUrl <- context.apiUrl
    .headers.x-api-key <- context.apiKey
    .arrays = comma
    .nullOn = [404]
    .paging <- { page: "_page", size: "_per_page", rows: "data", total: "items" }
  }

  rename Post, NewPost, PostChanges { body = body_text, status = state, authorId = userId }
  rename User { name = full_name }
  rename Status as kebab-case

  define user <- api(get: "/users", query.id_in: input.id, batch: { param: "id_in", key: "id" })

  bridge Query.post <- api(get: "/posts/{input.id}")
  bridge Query.posts <- api(get: "/posts", query.state: input.status, connection: input)
  bridge Post.author <- user(id: parent.userId)
  bridge Post.comments <- api(
    get: "/comments"
    query.postId_in: parent.id
    batch: { param: "postId_in", key: "postId", many: true }
  )

  bridge Mutation.createPost <- api(post: "/posts", body: input.post)
  bridge Mutation.deletePost <- api(delete: "/posts/{input.id}")
`;

describe("prettyPrintToSource", () => {
  const format = (text) => prettyPrintToSource(HEADER + text).slice(HEADER.length, -1);

  it("leaves a tidy gateway as it is, and gives it back its indentation", () => {
    expect(prettyPrintToSource(BLOG)).toBe(`${BLOG}\n`);
    expect(prettyPrintToSource(withoutIndents(BLOG))).toBe(`${BLOG}\n`);
  });

  it.each([
    ['a . b ( x ,k . l :1 , "$t" :-2, ... y , ) . rows [ -1 ] ?. z', 'a.b(x, k.l: 1, "$t": -2, ...y,).rows[-1]?.z'],
    ["f( ( t : x ) ,k:t : u:g( a:b ) )", "f((t:x), k: t:u:g(a: b))"],
    ['{a:c?d:e,b:{ "k" :1 },c:{d:[ x,[ 1 ],[ y ] ]}}', '{ a: c ? d : e, b: {"k": 1}, c: { d: [x, [1], [y]] } }'],
    ['r . "@a" ?. "b" [ k??0 ] ?. [ c?-1:t[ u ] ]', 'r."@a"?."b"[k ?? 0]?.[c ? -1 : t[u]]'],
    ["l [ ] as e ,n=>( e??1 )+n", "l[] as e, n => (e ?? 1) + n"],
    ['c?throw ( message :m,code:"X" ):continue', 'c ? throw(message: m, code: "X") : continue'],
    ["{...{a:1},...[x],as:f( )}", "{ ...{ a: 1 }, ...[x], as: f() }"],
  ])("spaces %j as %j", (given, wanted) => {
    expect(format(ONE_LINE + given)).toBe(ONE_LINE + wanted);
  });

  it.each([
    ['rename  A ,B  as  snake_case{a=b,c=-1 ,d="@e"}', 'rename A, B as snake_case { a = b, c = -1, d = "@e" }'],
    ["rename *as camelCase rename A { }", "rename * as camelCase\nrename A {}"],
    ["rename A\n{\n\na = b # why\n    c = d\n  }", "rename A {\n  a = b # why\n  c = d\n}"],
    [
      "rename A as camelCase\ndefine d{o.a<-1}define e<-1",
      "rename A as camelCase\n\ndefine d {\n  o.a <- 1\n}\n\ndefine e <- 1",
    ],
  ])("lays out the blocks of %j", (given, wanted) => {
    expect(format(given)).toBe(wanted);
  });

  it("indents the lines of calls and literals by their depth, with their comments", () => {
    const wanted = bridge`
      bridge Query.q {
        output.a <- f( # why
          # the first
          k: x
            ?? y
          list: [
            {
              a: 1
            },
            g({
              b: 2
            }),
          ]
          rows: l[] as e {
            .a <- e
          },
          ...(
            z ?? w
          )
          # the last
        )
          catch null
        output.b <- g(l[] as e {
          .a <- e
        })
      }
    `;
    expect(format(withoutIndents(wanted))).toBe(wanted);
  });
});

describe("serializeBridge", () => {
  const serialize = (text) => serializeBridge(parseBridge(text));

  it.each([
    'a.b(input, k.l: 1, "$t"."": -2, ...input).rows[0]?."a b"',
    "f((g(1)[input] ?? 1) + 1)",
    '{ a: [input, {"b": "{x}"}], catch: not input }',
    '["{input.a}",]',
    '{ "$a": "{input}", }',
    "input[(0)][0]?.[0][input.k || 1].a",
    String.raw`"{input.\"a.b\"?.\"\u0022}\"[input.k].$c}"`,
    "input[] as e, n => e ? continue : n ?? break catch 1",
    '(input[] as e => e) ?? input ? throw(message: "m", code: input) : panic "p"',
  ])("writes %s as it is", (chain) => {
    const text = `${HEADER}${ONE_LINE}${chain}\n`;
    expect(serialize(text)).toBe(text);
  });

  it("puts a pipe in parentheses where it would be read as a key, and leaves implied names implied", () => {
    const text = `${HEADER}bridge Query.q {\n  with t\n\n  output."@a" <- f((t."$k":input) + 1, k: t:g())\n}\n`;
    expect(serialize(text)).toBe(text);
  });

  it("gives each item of a wide call a line", () => {
    const long = `"${"x".repeat(80)}"`;
    expect(serialize(`${HEADER}${ONE_LINE}f(a: { b: ${long} }, or: 1)`)).toBe(
      `${HEADER}${ONE_LINE}f(\n  a: {\n    b: ${long},\n  },\n  or: 1,\n)\n`,
    );
  });

  it("gives text with the same tree, which the formatter leaves as it is", () => {
    const text = serialize(BLOG);
    expect(treeOf(text)).toBe(treeOf(BLOG));
    expect(prettyPrintToSource(text)).toBe(text);
  });
});
