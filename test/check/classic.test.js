import { checkBridge, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { schemaOf, tool } from "./support.js";

const tools = { api: tool(), login: tool(), seal: tool() };
const schema = schemaOf(`type Query { q(id: ID, grid: [[Int]]): Book }  type Mutation { m(id: ID): Book }
  type Book { title: String, code: String, parts: [Part] }  type Part { n: Int }`);

function messagesFor(...lines) {
  return checkBridge(parseBridge(lines.join("\n")), { schema, tools }).map(
    ({ line, message }) => `${line}: ${message}`,
  );
}

describe("a classic file", () => {
  it("gets nothing for the handles, aliases and reads that stand for its lines", () => {
    expect(
      messagesFor(
        "bridge Query.q {",
        "  with api",
        "  with login",
        "  with seal",
        "  seal.key <- login.key",
        '  code = "7"',
        '  title <-! seal:id || api.rows[0] || login.name || "none" ?? "failed"',
        "  parts[] <- grid[]",
        "    .n <- .0",
        "}",
      ),
    ).toEqual([]);
  });

  it("may read a handle of a block that it extends, in another file too", () => {
    const base = "extend api as base {\n  with login as l\n  with context as ctx\n}\n";
    const child =
      "extend base as child {\n  token <- l.token\n  user <- ctx.user\n}\nbridge Query.q {\n  with child\n  title <- child.name\n}";
    expect(messagesFor(base, child)).toEqual([]);
    expect(checkBridge([...parseBridge(base), ...parseBridge(child)], { schema, tools })).toEqual([]);
  });

  it("gets one warning for a tool that is wired and never read", () => {
    expect(
      messagesFor("bridge Query.q {", "with api", "with input as i", "api.id <- i.id || grid[0][1]", "title = x", "}"),
    ).toEqual(['2: The handle "api" is never read, so it is never called. Read it, wire it with "<-!" or remove it.']);
  });

  it("is told of a misspelt handle, which reads as an argument", () => {
    expect(
      messagesFor("bridge Query.q {", "with login", "title <- login.a", "code <- lgoin.b", "titel = x", "}"),
    ).toEqual([
      '4: Query.q has no argument "lgoin". Did you mean "login"?',
      '5: The type "Book" has no field "titel". Did you mean "title"?',
    ]);
  });

  it("gets cures in its own dialect", () => {
    expect(
      messagesFor("bridge Mutation.m {", "with api", "api.baseUrl = x", "api.path <- id", "title <- api.name", "}"),
    ).toEqual([
      '2: This mutation skips "api" if the client selects wired fields and none of them reads it. Write "<-!" on a wire that reads it.',
      '4: The argument "id" reaches "path" unencoded, so a client can choose the route. Pipe it through a tool that encodes it.',
    ]);
  });

  it("has a cycle named by its own handles", () => {
    expect(
      messagesFor(
        "bridge Query.q {",
        "with api",
        "with login",
        "api.a <- login.a || id",
        "login.a <- api.a",
        "title <- api.a",
        "}",
      ),
    ).toEqual([expect.stringMatching(/^5: Circular dependency: "api" needs "login", which needs "api"\./)]);
  });
});
