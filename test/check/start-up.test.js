import { ApolloDriver } from "@nestjs/apollo";
import { NestFactory } from "@nestjs/core";
import { GraphQLModule, Query, Resolver } from "@nestjs/graphql";
import SchemaBuilder from "@pothos/core";
import { bridgeTransform, checkBridge, parseBridge, prettyPrintToSource } from "bridgewire";
import { afterEach, describe, expect, it, vi } from "vitest";
import { schemaOf, tool } from "./support.js";

afterEach(() => vi.restoreAllMocks());

const parse = (blocks) => parseBridge(`version 1.5\n${blocks}`, { filename: "a.bridge" });

/** The findings that were logged, as `severity code`. Throws if the server would not start. */
function start(schema, blocks, options) {
  const warn = vi.fn();
  bridgeTransform(schema, parse(blocks), { check: "error", tools: { api: tool() }, logger: { warn }, ...options });
  return warn.mock.calls.map(([{ severity, code }]) => `${severity} ${code}`);
}

describe('check: "error"', () => {
  const accounts = schemaOf("type Query { account: Account } type Account { balance: Int }");
  const hidden = "bridge Query.account { with api  with output as o  o.balance <- api.a  o.ownerId <- api.b }";
  const noted = 'bridge Query.account { with api  with output as o  api.a <- "/${i.id}"  with context as i  o <- api }';

  it("prints a note, and starts", () => {
    expect(start(accounts, noted)).toEqual(["info dollar-placeholder"]);
  });

  it("prints nothing under logger: false", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    start(accounts, noted, { logger: false });
    start(accounts, hidden, { logger: false, check: "warn" });
    expect(warn).not.toHaveBeenCalled();
  });

  it.each(["Account.balance", "Account.*"])("takes a hidden key that a policy on %s may read", (coordinate) => {
    const policy = ({ parent }) => parent.ownerId === 1;
    expect(start(accounts, hidden, { guards: { [coordinate]: { policy } } })).toEqual([]);
  });

  it("refuses a hidden key that no policy gets", () => {
    expect(() => start(accounts, hidden, { policy: () => true })).toThrow("[unknown-output-field]");
  });

  it("takes ignoreFindings", () => {
    expect(start(accounts, hidden, { ignoreFindings: ["unknown-output-field@Query.account"] })).toEqual([]);
  });

  it("takes the stub resolvers of Pothos", () => {
    const builder = new SchemaBuilder({});
    builder.queryType({ fields: (t) => ({ a: t.string({ resolve: (_parent, { id }) => id }) }) });
    expect(start(builder.toSchema(), "bridge Query.a with api")).toEqual(["info replaced-resolver"]);
  });

  it("takes the stub resolvers of NestJS", async () => {
    class Stubs {
      a() {}
    }
    Query(() => String)(Stubs.prototype, "a", Object.getOwnPropertyDescriptor(Stubs.prototype, "a"));
    Resolver()(Stubs);
    let logged;
    const transformSchema = (schema) => {
      logged = start(schema, "bridge Query.a with api");
      return schema;
    };
    const imports = [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, transformSchema })];
    const app = await NestFactory.create(
      { module: class App {}, imports, providers: [Stubs] },
      { logger: false, abortOnError: false },
    );
    await app.init();
    await app.close();
    expect(logged).toEqual(["info replaced-resolver"]);
  });

  it.each([(_parent, _args, context) => context.user, (...args) => args[2].user])(
    "refuses to replace what may be a guard: %s",
    (resolve) => {
      const schema = schemaOf("type Query { a: String }");
      schema.getQueryType().getFields().a.resolve = resolve;
      expect(() => start(schema, "bridge Query.a with api")).toThrow("[replaced-resolver]");
    },
  );
});

describe("silencing", () => {
  const file = ({ above = "", before = "", after = "" } = {}) => `${above}
    bridge Query.q { with context as c  with output as o
      ${before}
      o.a <- c.a == null ${after}
      o.b <- c.b == null
    }`;
  const left = (blocks, options) =>
    checkBridge(parse(blocks), options).map(({ code, excerpt }) => `${code} ${/o\.\w|#/.exec(excerpt)}`);

  it.each([
    { before: "# bridgewire-ignore equals-null" },
    { after: "# bridgewire-ignore cycle, equals-null: it is meant" },
  ])("by a comment covers one statement, also once formatted: %j", (comments) => {
    expect(left(file(comments))).toEqual(["equals-null o.b"]);
    expect(checkBridge(parseBridge(prettyPrintToSource(`version 1.5\n${file(comments)}`)))).toHaveLength(1);
  });

  it("by a comment above a block covers the block", () => {
    expect(left(file({ above: "# bridgewire-ignore equals-null" }))).toEqual([]);
  });

  it("needs the finding's own code, in a real comment", () => {
    const both = ["equals-null o.a", "equals-null o.b"];
    expect(left(file({ before: "# bridgewire-ignore cycle" }))).toEqual(both);
    expect(left(file({ before: 'o.c = "# bridgewire-ignore equals-null"' }))).toEqual(both);
    expect(left(file({ before: "# bridgewire-ignore" }))).toEqual(["unknown-code #", ...both]);
  });

  it.each([
    ["equals-null", 0],
    ["equals-null@Query.q", 0],
    ["equals-null@a.bridge", 0],
    ["equals-null@a.bridge:5", 1],
    ["equals-null@Query.other", 2],
  ])("by the entry %s leaves %i of 2", (entry, count) => {
    expect(left(file(), { ignoreFindings: [entry] })).toHaveLength(count);
  });

  it("refuses an option that names no code", () => {
    expect(() => left(file(), { ignoreFindings: ["equal-null"] })).toThrow('Did you mean "equals-null"?');
    expect(() => left(file(), { ignoreFindings: "cycle" })).toThrow("must be a list of strings");
  });
});
