import { describe, expect, it } from "vitest";
import { createApi, createGateway } from "../../fixtures/blog/servers.js";
import { codeBlocksOf } from "../support/docs.js";
import { listen } from "../support/servers.js";

async function startBlog(data) {
  const api = createApi(data);
  const requests = [];
  const apiUrl = await listen((request, response) => {
    requests.push(`${request.method} ${request.url} ${request.headers["x-api-key"]}`);
    api(request, response);
  });
  const gateway = createGateway(apiUrl);
  const ask = async (query, variables) => {
    const init = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query, variables }),
    };
    const { data, errors } = await (await gateway.fetch("http://127.0.0.1/graphql", init)).json();
    return errors ?? data;
  };
  return { ask, requests, stored: async (path) => (await fetch(apiUrl + path)).json() };
}

describe("the blog gateway over json-server", () => {
  it("gives every field of a post, its comments and their authors", async () => {
    const { ask } = await startBlog();
    const [ada, grace] = [
      { id: "ada", name: "Ada Lovelace" },
      { id: "grace", name: "Grace Hopper" },
    ];
    const query = `{ user(id: "ada") { id name }
      post(id: "p3") { id title body status authorId author { id name } comments { id text author { id name } } } }`;
    const comments = [{ id: "c3", text: "Was it a real one?", author: ada }];
    expect(await ask(query)).toEqual({
      user: ada,
      post: {
        id: "p3",
        title: "Moths",
        body: "The text of Moths.",
        status: "IN_REVIEW",
        authorId: "grace",
        author: grace,
        comments,
      },
    });
  });

  it("gives null for what does not exist", async () => {
    const { ask } = await startBlog();
    expect(await ask('{ post(id: "none") { id } user(id: "none") { id } }')).toEqual({ post: null, user: null });
    expect(await ask('mutation { deletePost(id: "none") { id } }')).toEqual({ deletePost: null });
  });

  it("answers the README's query with three requests", async () => {
    const { ask, requests } = await startBlog();
    const { posts } = await ask(codeBlocksOf("fixtures/blog/README.md")[0].text);
    expect(posts.nodes.map(({ title, comments }) => [title, comments.length])).toEqual([
      ["Hello", 2],
      ["On engines", 0],
    ]);
    expect(requests.toSorted()).toEqual([
      "GET /comments?postId_in=p1,p2 example",
      "GET /posts?state=published&_page=1&_per_page=100 example",
      "GET /users?id_in=ada example",
    ]);
  });

  it("pages in both directions", async () => {
    const rows = Array.from({ length: 250 }, (_, index) => ({ id: `p${index}` }));
    const { ask } = await startBlog({ posts: rows });
    const query = `query ($first: Int, $after: String, $last: Int, $before: String) {
      posts(first: $first, after: $after, last: $last, before: $before) {
        totalCount edges { cursor node { id } } pageInfo { startCursor endCursor hasPreviousPage hasNextPage } } }`;
    const page = async (args) => {
      const { totalCount, edges, pageInfo } = (await ask(query, args)).posts;
      expect([totalCount, pageInfo.startCursor, pageInfo.endCursor]).toEqual([
        250,
        edges[0].cursor,
        edges.at(-1).cursor,
      ]);
      return { nodes: edges.map(({ node }) => node), ...pageInfo };
    };
    const head = await page({ first: 130 });
    expect(head).toMatchObject({ nodes: rows.slice(0, 130), hasNextPage: true });
    expect(await page({ first: 130, after: head.endCursor })).toMatchObject({
      nodes: rows.slice(130),
      hasNextPage: false,
    });
    const tail = await page({ last: 70 });
    expect(tail).toMatchObject({ nodes: rows.slice(180), hasPreviousPage: true });
    expect(await page({ last: 200, before: tail.startCursor })).toMatchObject({
      nodes: rows.slice(0, 180),
      hasPreviousPage: false,
    });
  });

  it("tells a client that its cursor is malformed", async () => {
    const { ask } = await startBlog();
    expect(await ask('{ posts(after: "nonsense") { totalCount } }')).toMatchObject([
      { message: '"after" is not a cursor of this list.', extensions: { code: "INPUT_VALIDATION_ERROR" } },
    ]);
  });

  it("creates, changes and deletes a post under the API's own names", async () => {
    const { ask, stored } = await startBlog();
    const { createPost } = await ask(
      'mutation { createPost(post: { title: "New", body: "Text", authorId: "ada" }) { id status } }',
    );
    const { id } = createPost;
    expect(await stored(`/posts/${id}`)).toEqual({
      id,
      title: "New",
      body_text: "Text",
      state: "draft",
      userId: "ada",
    });
    const update =
      "mutation ($id: ID!) { updatePost(id: $id, changes: { status: IN_REVIEW, body: null }) { title body status } }";
    expect(await ask(update, { id })).toEqual({ updatePost: { title: "New", body: null, status: "IN_REVIEW" } });
    expect(await stored(`/posts/${id}`)).toMatchObject({ body_text: null, state: "in-review" });
    expect(await ask("mutation ($id: ID!) { deletePost(id: $id) { id } }", { id })).toEqual({ deletePost: { id } });
    expect(await stored("/posts")).toHaveLength(5);
  });
});
