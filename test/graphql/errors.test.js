import { createHttpCall, executeBridge, formatBridgeError } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { graphql, GraphQLError } from "graphql";
import { createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { listen } from "../support/servers.js";
import { bridgeOf, failing, gate, schemaOf, spy } from "./support.js";

const typeDefs = "type Query { q: Book } type Book { title: String }";
const source = "{ q { title } }";
/** Every name and value that a client must not see has this word in it. */
const HIDDEN = /private|shop\.bridge|127\.0\.0\.1|<-/i;

const upstream = async (handler, http) => ({
  body: `with privateApi as api  api.baseUrl = "${await listen(handler)}"  api.path = /private
    api.headers.x-key = private  api.http = ${JSON.stringify(http)}  o.title <- api.title`,
  options: { tools: { privateApi: createHttpCall() } },
});
const calling = (privateTool, options) => ({
  body: "with privateTool  privateTool.id = private  o.title <- privateTool.title",
  options: { tools: { privateTool }, ...options },
});

const CASES = [
  ["throw", { code: "BRIDGE_THROW" }, /^No title\.$/, () => ({ body: `o.title <- i.private ?? throw "No title."` })],
  ["panic", { code: "BRIDGE_PANIC" }, /^No title\.$/, () => ({ body: `o.title <- i.private ?? panic "No title."` })],
  [
    "a cycle",
    { code: "BRIDGE_PANIC" },
    /^Circular dependency detected\.$/,
    () => ({ body: "alias privateA <- privateB  alias privateB <- privateA  o.title <- privateA" }),
  ],
  ["a path through null", { code: "WIRE_ERROR" }, /computed/, () => ({ body: "o.title <- i.privateA.privateB" })],
  ["an unknown tool", { code: "WIRE_ERROR" }, /computed/, () => calling(undefined)],
  ["toolTimeoutMs", { code: "TOOL_TIMEOUT" }, /timed out/, () => calling(() => gate().opened, { toolTimeoutMs: 1 })],
  ["http.timeoutMs", { code: "TOOL_TIMEOUT" }, /timed out/, () => upstream(() => undefined, { timeoutMs: 20 })],
  [
    "a bad status",
    { code: "UPSTREAM_ERROR", status: 503 },
    /upstream/,
    () => upstream((_, reply) => reply.writeHead(503).end("private"), { retries: 0 }),
  ],
  [
    "a broken connection",
    { code: "UPSTREAM_ERROR" },
    /upstream/,
    () => upstream((request) => request.socket.destroy(), { retries: 0 }),
  ],
  [
    "an abort",
    { code: "ABORTED" },
    /aborted/,
    () => calling(spy(), { signalMapper: () => AbortSignal.abort("private") }),
  ],
  ["maxToolCalls", { code: "LIMIT_EXCEEDED" }, /0 tool calls/, () => calling(spy(), { maxToolCalls: 0 })],
  [
    "an invalid input",
    { code: "INPUT_VALIDATION_ERROR", issues: [{ path: ["id"] }] },
    /not valid/,
    () => calling(spy(undefined, { input: z.object({ id: z.number("private") }) })),
  ],
  [
    "an invalid result",
    { code: "OUTPUT_VALIDATION_ERROR" },
    /not valid/,
    () => calling(spy(() => "private", { output: z.number("private") })),
  ],
  [
    "a tool's GraphQLError",
    { code: "SOLD_OUT", until: 5 },
    /^Sold out\.$/,
    () => calling(failing(new GraphQLError("Sold out.", { extensions: { code: "SOLD_OUT", until: 5 } }))),
  ],
];

describe.each([
  ["field by field", undefined],
  ["by the interpreter", executeBridge],
  ["by the compiler", executeCompiled],
])("in a bridge that is run %s", (_, engine) => {
  const schemaFor = ({ body, options }) =>
    schemaOf(typeDefs, bridgeOf("Query.q", body), { ...options, executeBridge: engine });
  const askYoga = async (schema) => {
    const response = await createYoga({ schema, logging: false }).fetch(`/graphql?query=${encodeURIComponent(source)}`);
    return response.json();
  };

  it.each(CASES)("%s passes Yoga's masking as %j, and shows no wiring", async (_, extensions, message, prepare) => {
    const result = await askYoga(schemaFor(await prepare()));
    const isWhole = engine !== undefined || extensions.code === "BRIDGE_PANIC";
    expect(result.errors).toEqual([
      {
        message: expect.stringMatching(message),
        path: isWhole ? ["q"] : ["q", "title"],
        locations: [expect.anything()],
        extensions,
      },
    ]);
    expect(JSON.stringify(result)).not.toMatch(HIDDEN);
  });

  it.each(CASES)("%s has its file, line and caret in formatBridgeError", async (_, _extensions, _message, prepare) => {
    const { errors } = await graphql({ schema: schemaFor(await prepare()), source });
    expect(formatBridgeError(errors[0])).toMatch(/--> shop\.bridge:[45]:\d+\n[^]*\^/);
  });

  it("a tool's error is the originalError, with the code TOOL_ERROR", async () => {
    const thrown = Object.assign(new Error("private"), { path: ["elsewhere"] });
    const { errors } = await graphql({ schema: schemaFor(calling(failing(thrown))), source });
    expect(errors).toMatchObject([{ message: "private", extensions: { code: "TOOL_ERROR" } }]);
    expect([errors[0].path[0], errors[0].originalError === thrown]).toEqual(["q", true]);
  });

  it.each([new Error("private"), "private", { message: "private" }, null, new AggregateError([new Error("private")])])(
    "Yoga masks a tool that throws %o",
    async (thrown) => {
      const result = await askYoga(schemaFor(calling(failing(thrown))));
      expect(result.errors).toMatchObject([{ message: "Unexpected error." }]);
      expect(JSON.stringify(result)).not.toMatch(HIDDEN);
    },
  );
});

describe("a failure that a hand-written resolver reads", () => {
  it("keeps its code and its place", async () => {
    const schema = schemaOf(typeDefs, bridgeOf("Query.q", "o.title <- i.privateA.privateB"), {
      resolvers: { Book: { title: (book) => book.title } },
    });
    const { errors } = await graphql({ schema, source });
    expect(errors).toMatchObject([{ path: ["q", "title"], extensions: { code: "WIRE_ERROR" } }]);
    expect(JSON.stringify(errors)).not.toMatch(HIDDEN);
    expect(formatBridgeError(errors[0])).toContain("shop.bridge:4:14");
  });
});
