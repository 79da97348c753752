import { useQueryLimits } from "bridgewire";
import { expect, it, onTestFinished } from "vitest";
import { yogaClient } from "../guards/support.js";
import { exampleOf, importExample } from "../../support/docs.js";

const PAGE = "docs/limits.md";
const before = `
  import { bridgeTransform, parseBridge } from "bridgewire";
  import { buildSchema } from "graphql";
  export const schema = bridgeTransform(
    buildSchema("type Query { books(first: Int): [Book] } type Book { title: String, rating: Int }"),
    parseBridge(${JSON.stringify(exampleOf(PAGE, "books"))}),
    { check: "off", tools: { search: async () => ({ hits: [{ title: "Emma" }] }), reviews: async () => ({ average: 4 }) } },
  );`;
const load = (name, exported) => importExample(PAGE, name, { before, after: `export { ${exported} };` });

async function clientOf(name) {
  const { yoga } = await load(name, "yoga");
  const headers = { "content-type": "application/json" };
  return async (body) =>
    (await yoga.fetch("http://localhost/graphql", { method: "POST", headers, body: JSON.stringify(body) })).json();
}
const DEAR = "query Dear { books(first: 100) { rating } }";
const REFUSAL = { errors: [JSON.parse(exampleOf(PAGE, "refusal"))] };

it("the Yoga example admits titles, and refuses ratings as the page shows", async () => {
  const post = await clientOf("yoga");
  expect(await post({ query: "{ books(first: 100) { title } }" })).toEqual({ data: { books: [{ title: "Emma" }] } });
  expect(await post({ query: DEAR })).toEqual(REFUSAL);
});

it("the Apollo example allows more to a user", async () => {
  const { server } = await load("apollo", "server");
  onTestFinished(() => server.stop());
  const ask = (contextValue) => server.executeOperation({ query: "{ books(first: 100) { title } }" }, { contextValue });
  const refused = await ask({});
  expect([refused.http.status, refused.body.singleResult.errors[0].extensions.actual]).toEqual([400, 111]);
  expect((await ask({ user: "ada" })).body.singleResult.data).toEqual({ books: [{ title: "Emma" }] });
});

it("the overrides replace the calls and the size", async () => {
  const { limits, schema } = await load("overrides", "limits");
  const { errors } = await yogaClient(schema, [useQueryLimits(limits)])("{ books { rating } }");
  expect(errors[0].extensions.actual).toBe(900 + 200);
});

it("the allow-list runs only its operations, and those within the limits", async () => {
  const post = await clientOf("persisted");
  const ratings = (first) => post({ extensions: { id: "ratings" }, variables: { first } });
  expect(await ratings(5)).toEqual({ data: { books: [{ rating: 4 }] } });
  expect(await ratings(100)).toEqual(REFUSAL);
  expect((await post({ query: "{ books { title } }" })).errors[0].message).toBe("PersistedQueryOnly");
  expect((await post({ extensions: { id: "other" } })).errors[0].message).toBe("PersistedQueryNotFound");
});

it("a custom rule applies beside the limits", async () => {
  const post = await clientOf("rule");
  expect((await post({ query: "{ books { title } }" })).errors[0].message).toBe("Give the operation a name.");
  expect(await post({ query: DEAR })).toEqual(REFUSAL);
  expect(await post({ query: "query Titles { books { title } }" })).toEqual({ data: { books: [{ title: "Emma" }] } });
});
