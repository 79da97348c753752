import { executeBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { fileWith, messageOf } from "./support.js";

/** Each case is a mistake, the words of the advice, and the text once the advice is followed. */
function expectCure(mistaken, advice, cured) {
  expect(messageOf(mistaken)?.split("\n")[0]).toContain(advice);
  expect(messageOf(cured)).toBeUndefined();
}

describe("following the advice gives a file that parses", () => {
  it.each([
    ["o.a <- i.a === 1", 'Write "==".', "o.a <- i.a == 1"],
    ["o.a <- i.a !== 1", 'Write "!=".', "o.a <- i.a != 1"],
    ["o.a <- i.a = 1 ? 2 : 3", 'Write "==" to compare', "o.a <- i.a == 1 ? 2 : 3"],
    ["o.a <- i.a && i.b", 'Write "and"', "o.a <- i.a and i.b"],
    ["o.a <- i.a | i.b", 'Write "or"', "o.a <- i.a or i.b"],
    ["o.a <- i.a and !i.b", '"(not x)"', "o.a <- i.a and (not i.b)"],
    ["o.a <- !!i.b", '"x ? true : false"', "o.a <- i.b ? true : false"],
    ["o.a <- -i.b", '"(0 - i.b)"', "o.a <- (0 - i.b)"],
    ["o.a <- i.b * .5", '"0.5"', "o.a <- i.b * 0.5"],
    ["// note", 'starts with "#"', "# note"],
    ["o.a <- i.b // note", 'starts with "#"', "o.a <- i.b # note"],
    ["o.a <- i.b\n// note", 'starts with "#"', "o.a <- i.b\n# note"],
    ["o.a = GET // note", 'starts with "#"', "o.a = GET # note"],
    ["o.a <- i.b /* note */", 'starts with "#"', "o.a <- i.b # note"],
    ['o.a = { "b": 1 // note\n}', 'starts with "#"', 'o.a = { "b": 1 # note\n}'],
    ['""" Note """', 'starts with "#"', "# Note"],
    ["o.a = https://a.example/v1?b=1", 'quotes: "https://a.example/v1?b=1"', 'o.a = "https://a.example/v1?b=1"'],
    ["o.a = http://localhost:80 # note", 'quotes: "http://localhost:80".', 'o.a = "http://localhost:80" # note'],
    ["o.a <- https://a.example", 'quotes: "https://a.example"', 'o.a <- "https://a.example"'],
    ["o.a <- /users/{i.id}", 'quotes: "/users/{i.id}"', 'o.a <- "/users/{i.id}"'],
    ["o.a = /users/{i.id}", '<- "/users/{i.id}"', 'o.a <- "/users/{i.id}"'],
    ["o.a = /users/${i.id}", '<- "/users/{i.id}"', 'o.a <- "/users/{i.id}"'],
    ["o.a = /users?limit=1", 'quotes: "/users?limit=1"', 'o.a = "/users?limit=1"'],
    ["o.a = application/json", 'quotes: "application/json"', 'o.a = "application/json"'],
    ["o.a = Bearer abc", 'quotes: "Bearer abc"', 'o.a = "Bearer abc"'],
    ["o.a = 10s", 'quotes: "10s"', 'o.a = "10s"'],
    ["o.a = 2024-01-05", 'quotes: "2024-01-05"', 'o.a = "2024-01-05"'],
    ["o.a = 1 + 2", 'Write "<-" for "="', "o.a <- 1 + 2"],
    ["o.a <- `/a/${i.id}`", '"/a/{i.id}"', 'o.a <- "/a/{i.id}"'],
    ["o.a <- $id", '"i.id"', "o.a <- i.id"],
    ["o.a <- id", 'An argument is "i.id"', "o.a <- i.id"],
    ['o.a <- "/a/{id}"', 'An argument is "i.id"', 'o.a <- "/a/{i.id}"'],
    ["title <- i.a", 'output is "o.title"', "o.title <- i.a"],
    ["o.a <- args.id", 'The input is declared as "i"', "o.a <- i.id"],
    ["o.a <- i.a ?? undefined", 'Write "null"', "o.a <- i.a ?? null"],
    ["o.a <- True", 'Write "true"', "o.a <- true"],
    ["o.a <- process.env.KEY", '"context.KEY", after "with context"', "with context o.a <- context.KEY"],
    ["o.a <- std.arr.first:i.a", '"with std.arr.first as t"', "with std.arr.first as t o.a <- t:i.a"],
    ['o.a <- i["x-id"]', '".x-id"', "o.a <- i.x-id"],
    ['o."x-id" = 1', '".x-id"', "o.x-id = 1"],
    ["o.a <- i.list?.[0]", '"a?.list[0]"', "o.a <- i?.list[0]"],
    ["o.a <- i.rows.map(r => r.name)", "list[] as item", "o.a <- i.rows[] as item { .name <- item.name }"],
    ["o.a <- i.rows[] as r { name <- r.name }", '".name"', "o.a <- i.rows[] as r { .name <- r.name }"],
    ["o.a <- i.name.trim()", '"tool:value"', "with trim o.a <- trim:i.name"],
    ['o.a <- i.a ?? throw new Error("No")', 'throw "the message"', 'o.a <- i.a ?? throw "No"'],
    ["o.a <- await i.a", 'Remove "await"', "o.a <- i.a"],
    ["return i.a", '"o <- value"', "o <- i.a"],
    ["if (i.a) { o.a = 1 }", '"condition ? a : b"', "o.a <- i.a ? 1 : null"],
    ["const n = i.a", '"alias n <- value"', "alias n <- i.a"],
    ["let n = i.a", '"alias n <- value"', "alias n <- i.a"],
    ["alias n = i.a", '"alias n <-"', "alias n <- i.a"],
    ["alias i.a as n", '"alias n <- i.a"', "alias n <- i.a"],
    ["with a, b", 'a "with" of its own', "with a with b"],
    ["o { ...i.a }", '"... <- i.a"', "o { ... <- i.a }"],
    ["... <- i.a", '"o { ... <- value }"', "o { ... <- i.a }"],
    ["i.a -> o.a", '"o.a <- i.a"', "o.a <- i.a"],
    ['o.a = { "b": 1, }', "Remove the comma", 'o.a = { "b": 1 }'],
    ['o.a <- { "b": i.b }', "Wire each member", "o.a.b <- i.b"],
    ["o.a = 1, o.b = 2", "remove it", "o.a = 1 o.b = 2"],
    ["o.a = GET;", "remove it", "o.a = GET"],
  ])("for the statement %j", (mistaken, advice, cured) => {
    expectCure(fileWith(mistaken), advice, fileWith(cured));
  });

  it.each([
    ["bridge Query.q(id: ID) {}", '"bridge Query.q {"', "bridge Query.q {}"],
    ["type Query { q: Int }", "in the GraphQL schema", ""],
    ["let n = 1", '"const n ="', "const n = 1"],
    ["const u = https://a.example", 'quotes: "https://a.example"', 'const u = "https://a.example"'],
    ["tool t from f { path = /a }", '".path"', "tool t from f { .path = /a }"],
    ["tool t from f { headers.key = a }", '".headers.key"', "tool t from f { .headers.key = a }"],
    [
      "tool t from f { .id <- i.id }",
      "Move the wire to the bridge",
      "bridge Q.q { with t with input as i t.id <- i.id }",
    ],
    [
      "const n = 1 tool t from f { .n <- n }",
      '"const.n", after "with const"',
      "const n = 1 tool t from f { with const\n.n <- const.n }",
    ],
  ])("for the blocks %j", (mistaken, advice, cured) => {
    expectCure(`version 1.5\n${mistaken}`, advice, `version 1.5\n${cured}`);
  });

  it.each([
    ["// note\nversion 1.5\ntool t from f", 'starts with "#"', "# note\nversion 1.5\ntool t from f"],
    ["const a = 1\nversion 1.5", "Move that line to the top", "version 1.5\nconst a = 1"],
    ['version "1.5"', '"version 1.5"', "version 1.5"],
    ["version: 1.5", '"version 1.5"', "version 1.5"],
    ["version 1.5.0", '"version 1.5"', "version 1.5"],
    ["// note\nconst a = 1", 'starts with "#"', "# note\nconst a = 1"],
    ["bridge Q.q {\n// note\n}", 'starts with "#"', "bridge Q.q {\n# note\n}"],
    ["bridge Q.q {\na <- b // note\n}", 'starts with "#"', "bridge Q.q {\na <- b # note\n}"],
  ])("for the file %j", expectCure);
});

it("gives the right values once each missing handle is declared as the errors advise", async () => {
  let body = "o.id <- i.id  o.user <- ctx.user  o.n <- c.n  o.up <- parent.id  o.t <- t.a";
  const file = () => `version 1.5 const n = 3 bridge Query.q { ${body} }`;
  for (let missing = 6; missing > 0; missing--) body = `${/"(with .*?)"/.exec(messageOf(file()))[1]} ${body}`;
  const given = { input: { id: 1 }, context: { user: 2 }, parent: { id: 4 }, tools: { t: () => ({ a: 5 }) } };
  const { data } = await executeBridge({ document: parseBridge(file()), operation: "Query.q", ...given });
  expect(data).toEqual({ id: 1, user: 2, n: 3, up: 4, t: 5 });
});
