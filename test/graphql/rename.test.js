import { buildSubgraphSchema } from "@apollo/subgraph";
import { bridgeTransform, executeBridge, mergeBridgeDocuments } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { buildSchema, extendSchema, graphql, parse, subscribe } from "graphql";
import { describe, expect, it } from "vitest";
import { EXECUTORS } from "./hosts/executors.js";
import { documentOf, echoing, inputsOf, returning, schemaOf, serve, spy } from "./support.js";

const MODES = [
  ["lazily", {}],
  ["with the interpreter", { executeBridge }],
  ["with the compiler", { executeBridge: executeCompiled }],
];
const SETUPS = EXECUTORS.slice(0, 4).flatMap(([host, run]) =>
  MODES.map(([mode, options]) => [host, mode, run, options]),
);
const pathsOf = ({ errors = [] }) => errors.map(({ path }) => path.join("."));

const POSTS = `type Query { q: Post }
  type Post { body: String, wordCount: Int, state: State, states: [[State]], nextPost: Post, mine: Post }
  enum State { IN_REVIEW DONE }`;
/** Here a `Post` may also come from something other than a bridge. */
const MIXED = `${POSTS} extend type Query { byHand: Post }`;
const RENAMES = `rename * as snake_case\nrename Post { body = "@text.en" }\nrename State as kebab-case { DONE = 9 }\n`;

describe.each(SETUPS)("rename, on %s and %s,", (_, __, run, mode) => {
  const ask = (types, blocks, options, source) =>
    run(schemaOf(types, blocks, { logger: false, ...mode, ...options }), source);

  it("reads the upstream's key, even a null one, and otherwise the field's own", async () => {
    const data = { "@text.en": null, body: "hidden", wordCount: 2, next_post: { word_count: 3, state: "in-review" } };
    const result = await ask(
      POSTS,
      `${RENAMES}bridge Query.q <- api()`,
      { tools: { api: returning(data) } },
      "{ q { body wordCount nextPost { wordCount state } } }",
    );
    expect(result).toEqual({
      data: { q: { body: null, wordCount: 2, nextPost: { wordCount: 3, state: "IN_REVIEW" } } },
    });
  });

  it("lets a wire win at its own depth only", async () => {
    const data = { word_count: 1, state: 9, next_post: { word_count: 2, wordCount: 0 } };
    const blocks = `${RENAMES}bridge Query.q <- { ...api(), wordCount: 1 + 6 }`;
    const result = await ask(
      POSTS,
      blocks,
      { tools: { api: returning(data) } },
      "{ q { wordCount state nextPost { wordCount } } }",
    );
    expect(result).toEqual({ data: { q: { wordCount: 7, state: "DONE", nextPost: { wordCount: 2 } } } });
  });

  it("reads a wire to the upstream's key, in a define too", async () => {
    const blocks = `${RENAMES}define d <- { word_count: input.n }\nbridge Query.q <- { ...d(n: 1), next_post: d(n: 2) }`;
    const result = await ask(POSTS, blocks, {}, "{ q { wordCount nextPost { wordCount } } }");
    expect(result).toEqual({ data: { q: { wordCount: 1, nextPost: { wordCount: 2 } } } });
  });

  it("fails only the enum value that has neither spelling", async () => {
    const api = returning({
      state: "9",
      states: [
        ["DONE", 9, null],
        ["in-review", "lost"],
      ],
    });
    const result = await ask(POSTS, `${RENAMES}bridge Query.q <- api()`, { tools: { api } }, "{ q { state states } }");
    expect(result.data.q).toEqual({
      state: null,
      states: [
        ["DONE", "DONE", null],
        ["IN_REVIEW", null],
      ],
    });
    expect(pathsOf(result).sort()).toEqual(["q.state", "q.states.1.1"]);
  });

  it("leaves alone what hand-written resolvers give, even the very object that a bridge passes on", async () => {
    const post = { word_count: 1, wordCount: 2, next_post: { wordCount: 3 } };
    const resolvers = { Query: { byHand: () => post }, Post: { mine: () => post } };
    const source = "{ q { wordCount mine { wordCount } } byHand { wordCount nextPost { wordCount } } }";
    const result = await ask(
      MIXED,
      `${RENAMES}bridge Query.q <- api()`,
      { resolvers, tools: { api: returning(post) } },
      source,
    );
    expect(result.data).toEqual({
      q: { wordCount: 1, mine: { wordCount: 2 } },
      byHand: { wordCount: 2, nextPost: null },
    });
  });

  it("gives wires the upstream's spelling, and resolvers and policies the schema's", async () => {
    const types = `type Query { q(theFilter: Filter): State, byHand(theFilter: Filter): State }
      input Filter { minSize: Int, anyOf: [[Filter]], state: State = DONE } enum State { IN_REVIEW DONE }`;
    const [api, byHand, policy] = [returning("in-review"), spy(() => 1), spy(() => true)];
    const options = { tools: { api }, policy, resolvers: { Query: { byHand }, State: { IN_REVIEW: 1, DONE: 2 } } };
    const blocks = `rename * as snake_case\nrename State as kebab-case\nbridge Query.q <- api(body: input.theFilter)`;
    const filter = "(theFilter: { minSize: null, anyOf: [[{ state: IN_REVIEW }, null]] })";
    expect(await ask(types, blocks, options, `{ q${filter} byHand${filter} }`)).toEqual({
      data: { q: "IN_REVIEW", byHand: "IN_REVIEW" },
    });
    expect(inputsOf(api)).toEqual([
      { body: { min_size: null, any_of: [[{ state: "in-review" }, null]], state: "done" } },
    ]);
    const args = { theFilter: { minSize: null, anyOf: [[{ state: 1 }, null]], state: 2 } };
    expect([byHand.mock.calls[0][1], policy.mock.calls[0][0].args]).toEqual([args, args]);
  });

  const PETS = `type Query { q: [[Pet]] one: Pet box: Box } type Box { pets: [Pet!] }
    union Pet = Cat | Dog  type Cat { lives: Int } type Dog { tricks: Int }`;
  const KINDS = `bridge Pet.__typename <- kindOf(id: parent.id)\n`;
  const kindOf = ({ id }) => {
    if (id === 0) throw new Error("down");
    return { 1: "Cat", 2: "Dog", 3: "Box" }[id];
  };

  it.each([
    ["at once", Object.assign((input) => kindOf(input), { bridge: { sync: true } })],
    ["later", async (input) => kindOf(input)],
  ])("has a type bridge that answers %s decide each value", async (_, tool) => {
    const rows = [
      [{ id: 1, lives: 9 }, null, { id: 1, __typename: "Dog" }],
      [{ id: 0 }, { id: 3 }, { id: 4 }, { id: 2 }],
    ];
    const blocks = `${KINDS}bridge Query.q <- api().rows\nbridge Query.one <- { id: 1 + 1, tricks: 3 }
        bridge Query.box <- { pets: api().rows[0][] as r => { id: r?.id ?? 2 } }`;
    const source =
      "{ q { __typename ... on Cat { lives } } one { ... on Dog { tricks } } box { pets { __typename } } }";
    const result = await ask(PETS, blocks, { tools: { api: returning({ rows }), kindOf: tool } }, source);
    const [cat, dog] = [{ __typename: "Cat" }, { __typename: "Dog" }];
    expect(result.data).toEqual({
      q: [
        [{ ...cat, lives: 9 }, null, dog],
        [null, null, null, dog],
      ],
      one: { tricks: 3 },
      box: { pets: [cat, dog, cat] },
    });
    expect(pathsOf(result).sort()).toEqual(["q.1.0", "q.1.1", "q.1.2"]);
  });

  it("keeps the digits of a BigInt both ways", async () => {
    const types =
      "scalar BigInt input In { ids: [BigInt] } type Query { q(id: BigInt, in: In): R } type R { ids: [BigInt] }";
    const api = returning({ ids: [2n ** 64n, 5, "-7", 2 ** 64, 1.5] });
    const source = `{ q(id: 9007199254740993, in: { ids: [1, "2", null] }) { ids } }`;
    const result = await ask(types, "bridge Query.q <- api(...input)", { tools: { api } }, source);
    expect(inputsOf(api)).toEqual([{ id: 9007199254740993n, in: { ids: [1n, 2n, null] } }]);
    expect([result.data.q.ids, pathsOf(result)]).toEqual([
      ["18446744073709551616", "5", "-7", null, null],
      ["q.ids.3", "q.ids.4"],
    ]);
  });
});

describe("rename", () => {
  const api = returning({ word_count: 1, WordCount: 2, wordCount: 3 });

  it.each([
    ["snake_case", ["home_url", "in_review", "line2_text", "_id"]],
    ["kebab-case", ["home-url", "in-review", "line2-text", "_id"]],
    ["PascalCase", ["HomeUrl", "InReview", "Line2Text", "_Id"]],
    ["camelCase", ["homeUrl", "inReview", "line2Text", "_id"]],
  ])("spells names in %s", async (style, keys) => {
    const echo = echoing();
    const types = "type Query { q(in: In): Int } input In { homeURL: Int, IN_REVIEW: Int, line2Text: Int, _id: Int }";
    const query = serve(types, `rename In as ${style}\nbridge Query.q <- echo(...input.in).none`, { tools: { echo } });
    await query("{ q(in: { homeURL: 1, IN_REVIEW: 1, line2Text: 1, _id: 1 }) }");
    expect(Object.keys(inputsOf(echo)[0])).toEqual(keys);
  });

  it("of an interface holds for that interface's fields in each implementation", async () => {
    const types = "interface Node { theId: ID } type T implements Node { theId: ID, theRest: Int } type Query { q: T }";
    const query = serve(types, `rename Node as snake_case\nbridge Query.q <- {"the_id": "a", "the_rest": 1}`);
    expect(await query("{ q { theId theRest } }")).toEqual({ data: { q: { theId: "a", theRest: null } } });
  });

  it("does not take another field's wire for the upstream's key", async () => {
    const blocks = `rename T { status = state }\nbridge Query.q <- { ...{"state": "open"}, state: "{input.x}" }`;
    const query = serve("type T { status: String, state: String } type Query { q(x: ID): T }", blocks);
    expect(await query(`{ q(x: "Ohio") { status state } }`)).toEqual({
      data: { q: { status: "open", state: "Ohio" } },
    });
  });

  it("fails, when bridges run whole, if another field's wire has overwritten the upstream's key", async () => {
    const blocks = `rename T { status = state }\nbridge Query.q <- { ...{"state": "open"}, state: "Ohio" }`;
    const query = serve("type T { status: String, state: String } type Query { q: T }", blocks, { executeBridge });
    const { data, errors } = await query("{ q { status state } }");
    expect(data).toEqual({ q: { status: null, state: "Ohio" } });
    expect(errors).toEqual([expect.stringMatching(/^q.status WIRE_ERROR: .*Wire "status" too/)]);
  });

  it("follows the document of each request", async () => {
    const documents = ["rename * as snake_case", "rename * as PascalCase", ""].map((text) =>
      documentOf(`${text}\nbridge Query.q <- api()`),
    );
    const query = serve(POSTS, ({ at }) => documents[at], { tools: { api } });
    const results = await Promise.all([0, 1, 2].map((at) => query("{ q { wordCount } }", { contextValue: { at } })));
    expect(results.map(({ data }) => data.q.wordCount)).toEqual([1, 2, 3]);
  });

  it("holds for its own document's bridges when a schema is transformed twice", async () => {
    const first = schemaOf(MIXED, "rename * as snake_case\nbridge Query.q <- { ...api() }", { tools: { api } });
    const schema = bridgeTransform(first, documentOf("bridge Query.byHand <- api()\nbridge Post.mine <- api()"), {
      tools: { api },
      check: "off",
    });
    const { data } = await graphql({ schema, source: "{ q { wordCount mine { wordCount } } byHand { wordCount } }" });
    expect(data).toEqual({ q: { wordCount: 1, mine: { wordCount: 3 } }, byHand: { wordCount: 3 } });
  });

  it("leaves alone a field that is added after the transform", async () => {
    const bridged = schemaOf(POSTS, "rename * as snake_case\nbridge Query.q <- api()", { tools: { api } });
    const extended = extendSchema(bridged, parse("extend type Query { later: Post }"));
    const source = "{ q { wordCount } later { wordCount } }";
    const { data } = await graphql({ schema: extended, source, rootValue: { later: api } });
    expect(data).toEqual({ q: { wordCount: 1 }, later: { wordCount: 3 } });
  });

  it("reads a federation representation by the schema's names, and a bridge below it by the upstream's", async () => {
    const typeDefs = parse(`extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
      type Post @key(fields: "postId") { postId: ID!, wordCount: Int, nextPost: Post }`);
    const document = documentOf(
      `rename * as snake_case\nbridge Post.nextPost <- { post_id: parent.postId + 1, ...api() }`,
    );
    const schema = bridgeTransform(buildSubgraphSchema([{ typeDefs }]), document, {
      tools: { api },
      check: "error",
      ignoreFindings: ["call-per-element"],
    });
    const selection = "{ ... on Post { postId nextPost { postId wordCount } } }";
    const { data } = await graphql({
      schema,
      source: `{ _entities(representations: [{ __typename: "Post", postId: 1 }]) ${selection} }`,
    });
    expect(data).toEqual({ _entities: [{ postId: "1", nextPost: { postId: "2", wordCount: 1 } }] });
  });

  it("adds up over merged documents", async () => {
    const parts = [
      "rename Post as snake_case",
      "rename Post as snake_case { body = WordCount }\nbridge Query.q <- api()",
    ];
    const query = serve(POSTS, mergeBridgeDocuments(...parts.map(documentOf)), { tools: { api } });
    expect(await query("{ q { wordCount body } }")).toEqual({ data: { q: { wordCount: 1, body: "2" } } });
  });

  it("holds for each event of a subscription", async () => {
    const events = async function* () {
      yield { post: { word_count: 4, state: 9 } };
    };
    const schema = schemaOf(
      `${POSTS} type Subscription { s: Post }`,
      `${RENAMES}bridge Subscription.s <- parent.post`,
      { resolvers: { Subscription: { s: { subscribe: events } } } },
    );
    const stream = await subscribe({ schema, document: parse("subscription { s { wordCount state } }") });
    expect((await stream.next()).value).toEqual({ data: { s: { wordCount: 4, state: "DONE" } } });
  });

  it.each([
    ["rename Post { bdy = x }", 'Post has no member "bdy". Did you mean "body"?'],
    ["rename Post { text = body }", `Post has no member "text". The schema's name comes first: write "body = text".`],
    ["rename State { DONE = IN_REVIEW }", 'State.IN_REVIEW and State.DONE both have the upstream name "IN_REVIEW".'],
    ["rename Post { body = a, body = b }", 'The upstream name of Post.body is given twice, as "a" and as "b".'],
  ])("fails at start-up with the check off: %s", (text, message) => {
    expect(() => schemaOf(POSTS, text)).toThrow(`Invalid rename on line 2 of shop.bridge. ${message}`);
  });
});

describe("a type bridge", () => {
  it("leaves the unselected wires of a view uncalled", async () => {
    const slow = returning(1);
    const types = "type Query { q: Pet } interface Pet { id: ID } type Cat implements Pet { id: ID, lives: Int }";
    const query = serve(types, `bridge Query.q <- { id: "Cat", lives: slow() }\nbridge Pet.__typename <- parent.id`, {
      tools: { slow },
    });
    expect(await query("{ q { __typename } }")).toEqual({ data: { q: { __typename: "Cat" } } });
    expect(slow).not.toHaveBeenCalled();
  });
});

describe("BigInt", () => {
  const types = "scalar BigInt type Query { q(id: BigInt): BigInt, byHand(id: BigInt): BigInt }";

  it("refuses an argument whose digits are lost already", async () => {
    const query = serve(types, "bridge Query.q <- input.id");
    const { errors } = await query("query ($id: BigInt) { q(id: $id) }", { variableValues: { id: 2 ** 64 } });
    expect(errors).toEqual([expect.stringContaining("q INPUT_VALIDATION_ERROR: A BigInt must be a whole number.")]);
  });

  it("stays as it was for hand-written resolvers, and where the schema gives it functions", async () => {
    const query = serve(types, "bridge Query.q <- input.id", {
      resolvers: { Query: { byHand: (_, { id }) => id + 1 } },
    });
    expect(await query("{ q(id: 5) byHand(id: 5) }")).toEqual({ data: { q: "5", byHand: 6 } });
    const own = buildSchema(types);
    own.getType("BigInt").serialize = (value) => typeof value;
    const schema = bridgeTransform(own, documentOf("bridge Query.q <- input.id"));
    expect(await graphql({ schema, source: "{ q(id: 5) }" })).toEqual({ data: { q: "number" } });
  });
});
