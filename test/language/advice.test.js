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
    ["o.a <- $id", 'An argument is "input.id"', "with input o.a <- input.id"],
    ["o.a <- id", 'An argument is "i.id"', "o.a <- i.id"],
    ['o.a <- "/a/{id}"', 'An argument is "i.id"', 'o.a <- "/a/{i.id}"'],
    ["title <- i.a", 'output is "o.title"', "o.title <- i.a"],
    ["o.a <- args.id", 'The input is declared as "i"', "o.a <- i.id"],
    ["o.a <- i.a ?? undefined", 'Write "null"', "o.a <- i.a ?? null"],
    ["o.a <- True", 'Write "true"', "o.a <- true"],
    ["o.a <- process.env.KEY", 'read it as "context.KEY".', "o.a <- context.KEY"],
    ["o.a <- std.arr.first:i.a", '"std.arr.first(value)"', "o.a <- std.arr.first(i.a)"],
    ['o["x y"] <- 1', '."x y"', 'o."x y" <- 1'],
    ["o.a <- i.rows.map(r => r.name)", '"i.rows[] as r => …"', "o.a <- i.rows[] as r => r.name"],
    ["o.a <- i.rows[] as r { name <- r.name }", '".name"', "o.a <- i.rows[] as r { .name <- r.name }"],
    ["o.a <- i.name.trim()", '"str.trim(i.name)"', "o.a <- str.trim(i.name)"],
    ['o.a <- i.a ?? throw new Error("No")', 'throw "the message"', 'o.a <- i.a ?? throw "No"'],
    ["o.a <- await i.a", 'Remove "await"', "o.a <- i.a"],
    ["return i.a", '"output <- value"', "with output output <- i.a"],
    ["if (i.a) { o.a = 1 }", '"condition ? a : b"', "o.a <- i.a ? 1 : null"],
    ["const n = i.a", '"alias n <- value"', "alias n <- i.a"],
    ["let n = i.a", '"alias n <- value"', "alias n <- i.a"],
    ["alias n = i.a", '"alias n <-"', "alias n <- i.a"],
    ["alias i.a as n", '"alias n <- i.a"', "alias n <- i.a"],
    ["with a, b", 'a "with" of its own', "with a with b"],
    ["o { ...i.a }", '"... <- value"', "o { ... <- i.a }"],
    ["... <- i.a", '"o { ... <- value }"', "o { ... <- i.a }"],
    ["i.a -> o.a", '"o.a <- i.a"', "o.a <- i.a"],
    ['o.a = { "b": 1, }', "Remove the comma", 'o.a = { "b": 1 }'],
    ['o.a = { "b": i.b }', 'a wire with "<-"', 'o.a <- { "b": i.b }'],
    ["o.a = 1, o.b = 2", "remove it", "o.a = 1 o.b = 2"],
    ["o.a = GET;", "remove it", "o.a = GET"],
  ])("for the statement %j", (mistaken, advice, cured) => {
    expectCure(fileWith(mistaken), advice, fileWith(cured));
  });

  it.each([
    ["f(a = 1)", 'write "a:"', "f(a: 1)"],
    ["f(a: 1, b.c <- 2)", 'write "b.c:"', "f(a: 1, b.c: 2)"],
    ["f(\na: 1\nb = 2\n)", '":" after this key', "f(\na: 1\nb: 2\n)"],
    ["f(.a <- 1)", "with no dot", "f(a: 1)"],
    ["f(a: 1 b: 2)", 'Expected "," or ")"', "f(a: 1, b: 2)"],
    ["f(a: , b: 2)", "Expected a value", "f(b: 2)"],
    ["f(a: 1,, b: 2)", "Remove it", "f(a: 1, b: 2)"],
    ["f(input.a, input.b)", "only the first argument", "f(input.a, b: input.b)"],
    ['f(input.a, "-")', "only the first argument", 'f(input.a, b: "-")'],
    ["f(input.a, 2)", "only the first argument", "f(input.a, b: 2)"],
    ["f(id: $id)", '"input.id"', "f(id: input.id)"],
    ["f($top: 5)", 'quotes: "$top"', 'f("$top": 5)'],
    ["f(a: 'x')", "double quotes", 'f(a: "x")'],
    ["f(get: /a/{input.id})", 'quotes: "/a/{input.id}"', 'f(get: "/a/{input.id}")'],
    ["f(get: `/a/${input.id}`)", '"/a/{input.id}"', 'f(get: "/a/{input.id}")'],
    ["f\n(a: 1)", "on the line of its name", "f(a: 1)"],
    ["f(a: 1", '")" to close the "(" of line 2', "f(a: 1)"],
    ["f@2(a: 1)", "Leave it out", "f(a: 1)"],
    ["input(a: 1)", "Only a tool or a define can be called", "f(input)"],
    ["input.list[0].trim()", '"str.trim(value)"', "str.trim(input.list[0])"],
    ["input.list.map(f)", '"input.list[] as item => item.name"', "input.list[] as item => item.name"],
    ["input.list.map((a, n) => a)", '"input.list[] as a => …"', "input.list[] as a => a"],
    ["input.list.filter(a => a.ok)", "item.ok ? item : continue", "input.list[] as item => item.ok ? item : continue"],
    ["input.list[] as (a, n) => a", '"as a, n"', "input.list[] as a, n => a"],
    ["input.list[] a => a", '"[] as a =>"', "input.list[] as a => a"],
    ["input.list[] as a, a => a", "Rename one", "input.list[] as a, n => a"],
    ["input.list[] as a => { .b <- a }", 'Remove the "=>"', "input.list[] as a { .b <- a }"],
    ["input.list[] as a => { alias b <- a }", 'Remove the "=>"', "input.list[] as a { alias b <- a }"],
    ["input.list[] as a => { return a }", 'no "return"', "input.list[] as a => a"],
    ["input.list[] as a { b: a }", 'follows a "<-" or a "=>"', "input.list[] as a => { b: a }"],
    ["input.list[] as a => continue", 'as a branch of "? :"', "input.list[] as a => a ? a : continue"],
    ["{ input.a }", '"a: input.a"', "{ a: input.a }"],
    ["{ a <- input.b }", 'write "a:"', "{ a: input.b }"],
    ["{ .a <- input.b }", "with no dot", "{ a: input.b }"],
    ["{ ... <- input }", '"...value"', "{ ...input }"],
    ["{ a: 1; b: 2 }", 'Write ","', "{ a: 1, b: 2 }"],
    ["{ 404: input.a }", 'quotes: "404"', '{ "404": input.a }'],
    ["{ [input.k]: 1 }", "cannot be computed", "{ k: 1 }"],
    ["[input.a\ninput.b]", 'Expected "," or "]"', "[input.a,\ninput.b]"],
    ["[[1] [input.b]]", 'Expected "," or "]"', "[[1], [input.b]]"],
    ["[...input.a]", "wire the other list whole", "input.a"],
    ["(input.a ?? input.b).c", '"alias name <- value"', "input.list[] as e { alias v <- e.a ?? e.b\n.c <- v.c }"],
    ["input.row.@type", '."@type"', 'input.row."@type"'],
    ['"{f(input.a)}"', "compute it in an alias", 'input.list[] as e { alias v <- f(e)\n.a <- "{v}" }'],
    ["inptu.a", 'Did you mean "input"', "input.a"],
    ["args.a", 'or write "input"', "input.a"],
    ['input.a ?? throw("No")', 'Put "message:" before it', 'input.a ?? throw(message: "No")'],
    ["input.a ?? throw new Error(input.b)", "throw(message: value", "input.a ?? throw(message: input.b)"],
    [
      'input.a ?? throw(message: "No", http.status: 404)',
      "another key",
      'input.a ?? throw(message: "No", status: 404)',
    ],
    ['input.a ?? panic(message: "No")', 'panic "the message"', 'input.a ?? panic "No"'],
  ])("for the value %j", (mistaken, advice, cured) => {
    expectCure(`version 1.5\nbridge Query.q <- ${mistaken}`, advice, `version 1.5\nbridge Query.q <- ${cured}`);
  });

  it.each([
    ["bridge Query.a = input.a", '"bridge Query.a <-"', "bridge Query.a <- input.a"],
    ["define d => input.a", '"define d <-"', "define d <- input.a"],
    ["define d(a) <- a", 'read them from "input"', "define d <- input.a"],
    ["tool t from f bridge Query.a <- t.a", 'call it: "t()"', "tool t from f bridge Query.a <- t().a"],
    ["bridge Query.a { f(a: 1) }", '"force done"', "bridge Query.a { alias done <- f(a: 1) force done }"],
    ["bridge Query.a { output = f(a: 1) }", 'A wire with "<-"', "bridge Query.a { output <- f(a: 1) }"],
    ["bridge Query.a { output = { a: 1 } }", 'A wire with "<-"', "bridge Query.a { output <- { a: 1 } }"],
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
      'Read a const as "const.n".',
      "const n = 1 tool t from f { .n <- const.n }",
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
  for (let missing = 5; missing > 0; missing--) body = `${/"(with .*?)"/.exec(messageOf(file()))[1]} ${body}`;
  const given = { input: { id: 1 }, context: { user: 2 }, parent: { id: 4 }, tools: { t: () => ({ a: 5 }) } };
  const { data } = await executeBridge({ document: parseBridge(file()), operation: "Query.q", ...given });
  expect(data).toEqual({ id: 1, user: 2, n: 3, up: 4, t: 5 });
});
