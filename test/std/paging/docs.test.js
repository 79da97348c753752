import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { relayStylePagination } from "@apollo/client/utilities";
import { bridgeTransform, parseBridge } from "bridgewire";
import { toGlobalId } from "graphql-relay";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, it } from "vitest";
import { createApi } from "../../../fixtures/blog/servers.js";
import { exampleOf } from "../../support/docs.js";
import { listen } from "../../support/servers.js";

const example = (name) => exampleOf("docs/paging.md", name);
const PAGE = gql`
  query ($first: Int, $after: String, $last: Int, $before: String) {
    posts(first: $first, after: $after, last: $last, before: $before) {
      edges {
        cursor
        node {
          id
          title
        }
      }
      pageInfo {
        startCursor
        endCursor
        hasPreviousPage
        hasNextPage
      }
    }
  }
`;
const NODE = gql`
  query ($id: ID!) {
    node(id: $id) {
      id
      ... on Post {
        title
      }
    }
  }
`;

async function start() {
  const posts = Array.from({ length: 47 }, (_, index) => ({ id: `p${index}`, title: `Post ${index}` }));
  const context = { apiUrl: await listen(createApi({ posts })) };
  const wiring = parseBridge(`${example("paging")}\n${example("node")}`);
  const schema = bridgeTransform(createSchema({ typeDefs: example("schema") }), wiring, { check: "error" });
  const client = new ApolloClient({
    link: new HttpLink({ uri: `${await listen(createYoga({ schema, context }))}/graphql` }),
    cache: new InMemoryCache({
      possibleTypes: { Node: ["Post"] },
      typePolicies: { Query: { fields: { posts: relayStylePagination() } } },
    }),
  });
  const load = async (query, variables) => (await client.query({ query, variables, fetchPolicy: "network-only" })).data;
  const cached = () => client.readQuery({ query: PAGE }).posts;
  const titles = () => cached().edges.map(({ node }) => node.title);
  return { posts, load, cached, titles };
}

describe("the page on paging, for Apollo Client over json-server,", () => {
  it("loads more until the cache has every post once", async () => {
    const { posts, load, cached, titles } = await start();
    await load(PAGE, { first: 13 });
    while (cached().pageInfo.hasNextPage) await load(PAGE, { first: 13, after: cached().pageInfo.endCursor });
    expect(titles()).toEqual(posts.map(({ title }) => title));
  });

  it("does so from the end too", async () => {
    const { posts, load, cached, titles } = await start();
    await load(PAGE, { last: 9 });
    while (cached().pageInfo.hasPreviousPage) await load(PAGE, { last: 9, before: cached().pageInfo.startCursor });
    expect(titles()).toEqual(posts.map(({ title }) => title));
  });

  it("refetches a post by its global id, which updates the list", async () => {
    const { posts, load, cached, titles } = await start();
    await load(PAGE, { first: 2 });
    const { id } = cached().edges[1].node;
    expect(id).toBe(toGlobalId("Post", "p1"));
    posts[1].title = "Changed";
    await load(NODE, { id });
    expect(titles()).toEqual(["Post 0", "Changed"]);
  });

  it("has no node for an id that is unknown or malformed", async () => {
    const { load } = await start();
    for (const id of [toGlobalId("Post", "none"), toGlobalId("Ship", "p1"), "nonsense!"])
      expect(await load(NODE, { id })).toEqual({ node: null });
  });

  it("gives every post as one list", async () => {
    const { posts, load } = await start();
    expect(
      (
        await load(gql`
          {
            everyPost {
              title
            }
          }
        `)
      ).everyPost,
    ).toMatchObject(posts.map(({ title }) => ({ title })));
  });
});
