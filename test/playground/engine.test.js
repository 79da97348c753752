import { describe, expect, it, onTestFinished, vi } from "vitest";
import { check, complete, run } from "../../playground/engine/jobs.ts";
import { readExamples } from "../../playground/examples.js";
import { exampleOf } from "../support/docs.js";
import { textsThatAsk, textsWith } from "./support.js";

const dataOf = async (changes, cursor) => (await run(textsWith(changes), cursor)).record.data;

describe("the menu's example", () => {
  const [austen, stoker] = [{ name: "Jane Austen" }, { name: "Bram Stoker" }];
  const expected = {
    "Three services, one of them down": {
      data: {
        product: { name: "Sencha, 100 g", inStock: true },
        orders: [{ parcel: { status: "packed" } }, { total: 12 }],
      },
      failed: ["product.rating"],
    },
    "A gateway in nine lines": {
      data: { products: [{ priceCents: 850 }, { maker: { name: "Assam Hills" } }], product: null },
    },
    "Read a book": { data: { book: { title: "Emma", authorId: "austen" } } },
    "Join the author": { data: { book: { author: stoker } } },
    "Page through the books": {
      data: { books: { nodes: [{ author: austen }, { author: stoker }], pageInfo: { hasNextPage: true } } },
    },
    "Create, update and delete": {
      data: { addBook: { author: austen }, updateBook: { title: "Emma: A Novel" }, deleteBook: { title: "Dracula" } },
    },
    "Shared and batched joins": {
      data: {
        books: [
          { reviews: [{ stars: 5 }, { stars: 4 }] },
          { author: { name: "Austen" } },
          { publisher: { name: "Publisher 2" } },
        ],
      },
    },
    "A 404, a throw and a retry": {
      data: { missing: null, offers: [{ text: "Three for two" }] },
      failed: ["order", "refused"],
    },
    "A Relay connection": {
      data: { posts: { totalCount: 3, edges: [{ node: { id: btoa("Post:1") } }, { node: { title: "On engines" } }] } },
    },
    "An OAuth token": { data: { first: { id: "1", total: 19.5 }, second: { id: "2" } } },
  };

  it.concurrent.each(readExamples())("$title has no problem, and runs on its mocks", async ({ title, texts }) => {
    const { record, unmatched } = await run(texts);
    expect(check(texts)).toEqual([]);
    expect(unmatched).toEqual([]);
    expect(record.data).toMatchObject(expected[title].data);
    expect(record.errors.map(({ path }) => path.join(".")).sort()).toEqual(expected[title].failed ?? []);
  });
});

describe("the mocks", () => {
  it("answer every kind of request, and the platform's fetch none", async () => {
    const fetch = vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("Not a mock of the playground"));
    onTestFinished(() => fetch.mockRestore());
    const { record } = await run(textsThatAsk("https://api.example"));
    expect(Object.values(record.data)).toEqual(Array(5).fill("mocked"));
    expect(fetch).not.toHaveBeenCalled();
  });

  it("give a request that no route fits a 404 that says so", async () => {
    const { record, unmatched } = await run(textsWith({ query: "{ post(id: 2) { title } }" }));
    expect(unmatched).toEqual(["GET /posts/2"]);
    expect(record.requests[0].reply).toMatchObject({
      status: 404,
      body: { text: '{"error":"No mock answers GET /posts/2"}' },
    });
  });

  it("are tried in order, by method, host, path and parameters", async () => {
    const misses = ["POST /posts/1", "GET https://other.example/posts/1", "GET /posts", "GET /posts/1?lang=de"];
    const routes = [...misses, "GET https://api.example/posts/1?lang=en", "GET /posts/1"];
    const mocks = routes.map((route, at) => `${route}: { body: { id: ${at} } }`).join("\n");
    const bridges = 'bridge Query.post <- api(get: "/posts/1", query: { page: 1, lang: "en" })';
    expect(await dataOf({ mocks, bridges, query: "{ post { id } }" })).toEqual({ post: { id: "4" } });
  });

  it("put a path's segment into the body as text", async () => {
    const mocks = 'GET /posts/{id}: { body: { title: "{id} {other}" } }';
    const query = String.raw`{ post(id: "a/\"$&") { title } }`;
    expect(await dataOf({ mocks, query })).toEqual({ post: { title: 'a/"$& {other}' } });
  });

  it("of the manual answer as it says", async () => {
    const mocks = exampleOf("docs/inspector.md", "mocks");
    const bridges = `bridge Query.post <- api(get: "/posts/{input.id}")
      bridge Query.posts <- api(get: "/posts", query.page: 2, retries: 1)`;
    const { record } = await run(textsWith({ mocks, bridges, query: "{ post(id: 7) { title } posts { id } }" }));
    expect(record.data).toEqual({ post: { title: "Post 7" }, posts: [] });
    expect(record.requests.map(({ reply }) => reply.status)).toEqual([200, 503, 200]);
  });

  it("send a long number with all its digits", async () => {
    const { record } = await run(textsWith({ mocks: "GET /posts/1: { body: { id: 12345678901234567891 } }" }));
    expect(record.requests[0].reply.body.text).toBe('{"id":12345678901234567891}');
  });

  it("start afresh in each run, with no cached reply", async () => {
    const mocksOf = (title) => `GET /posts/1: { headers: { cache-control: max-age=60 }, body: { title: ${title} } }`;
    await dataOf({ mocks: mocksOf("Old") });
    expect(await dataOf({ mocks: mocksOf("New") })).toEqual({ post: { title: "New" } });
  });
});

describe("a mistake is marked in its place, and stops a run", () => {
  it.each([
    ["mocks", "GET /a: {}\nposts: {}", "posts", /A route is a method and a path/],
    ["mocks", "GET /a: { staus: 200 }", "GET", /A reply has no "staus"/],
    ["mocks", "GET /a: { status: 99 }", "GET", /"status" must be from 200 to 599/],
    ["mocks", "GET /a: { delay: soon }", "GET", /"delay" must be a whole number/],
    ["mocks", "GET /a: { status: 204, body: 1 }", "GET", /has no body/],
    ["mocks", "GET /a: { body: &b [*b] }", "GET", /cannot contain itself/],
    ["mocks", "- GET /a", "-", /Expected routes/],
    ["schema", "type Query { post: Pots }", "Pots", /Unknown type "Pots"/],
    ["query", "{ post { titel } }", "titel", /Did you mean "title"/],
    ["query", "{ post ) }", ")", /Syntax Error/],
    ["variables", "[1]", "[", /Variables must be a JSON object/],
    ["context", '{ "a": 1, b }', "b", /JSON/],
    ["wiring", "version 1.5\nbridge Query.post <- )", ")", /Expected/],
  ])("in the %s: %j", async (text, value, place, message) => {
    const texts = textsWith({ [text]: value });
    const problem = { severity: "error", from: value.indexOf(place), message: expect.stringMatching(message) };
    expect(check(texts).find((each) => each.text === text)).toMatchObject(problem);
    await expect(run(texts)).rejects.toThrow(message);
  });
});

it("marks a finding of the check, and runs in spite of it", async () => {
  const texts = textsWith({ bridges: 'bridge Query.post <- api(get: "/posts/{input.di}")' });
  const [{ from, to, code }] = check(texts);
  expect([texts.wiring.slice(from, to), code]).toEqual(["input.di", "unknown-argument"]);
  expect((await run(texts)).record.data).toEqual({ post: null });
});

it("completes the wiring from the schema", () => {
  const texts = textsWith({ bridges: "bridge Query.post <- input." });
  const end = texts.wiring.length - 1;
  expect(complete(texts, end)).toMatchObject([{ label: "id", detail: "ID", insert: "id", from: end, to: end }]);
});

it("runs the operation at the cursor, with its variables", async () => {
  const query = "query A { a: post(id: 1) { title } } query B($id: ID) { b: post(id: $id) { title } }";
  const changes = { query, variables: '{ "id": 1 }' };
  expect(await dataOf(changes, 0)).toEqual({ a: { title: "Hello" } });
  expect(await dataOf(changes, query.length)).toEqual({ b: { title: "Hello" } });
});
