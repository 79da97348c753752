/** Texts for a playground with one REST tool. `changes` replace any of them. */
export function textsWith({ bridges = 'bridge Query.post <- api(get: "/posts/{input.id}")', ...changes } = {}) {
  return {
    wiring: `version 1.5\n\ntool api from std.rest {\n  .baseUrl <- context.url\n}\n\n${bridges}\n`,
    schema: "type Query { post(id: ID): Post, posts: [Post] } type Post { id: ID, title: String, author: String }",
    mocks: "GET /posts/1: { body: { title: Hello } }",
    query: "{ post(id: 1) { title } }",
    variables: "",
    context: '{ "url": "https://api.example" }',
    ...changes,
  };
}

/** Asks `origin` in each way that the engine has of making a request. A mock answers each with "mocked". */
export function textsThatAsk(origin) {
  const calls = {
    rest: 'api(get: "/a")',
    signedIn: `api(get: "/a", auth: { tokenUrl: "${origin}/token", clientId: "me", clientSecret: "hush-hush" })`,
    redirect: 'api(get: "/moved")',
    full: 'std.httpCall(baseUrl: context.url, path: "/a")',
    bare: 'httpCall(baseUrl: context.url, path: "/a")',
  };
  const names = Object.keys(calls);
  return textsWith({
    bridges: names.map((name) => `bridge Query.${name} <- ${calls[name]}.says`).join("\n"),
    schema: `type Query { ${names.map((name) => `${name}: String`).join(", ")} }`,
    query: `{ ${names.join(" ")} }`,
    context: JSON.stringify({ url: origin }),
    mocks: [
      "GET /a: { body: { says: mocked } }",
      "POST /token: { body: { access_token: abcdefgh, token_type: Bearer } }",
      `GET /moved: { status: 302, headers: { location: "${origin}/a" } }`,
    ].join("\n"),
  });
}
