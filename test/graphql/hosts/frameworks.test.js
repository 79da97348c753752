/** NestJS and Pothos give every field a resolver. Nest's decorators are called as functions, since this is JavaScript. */
import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { Field, Int, ObjectType, Parent, Query, ResolveField, Resolver } from "@nestjs/graphql";
import SchemaBuilder from "@pothos/core";
import { bridgeTransform, executeBridge } from "bridgewire";
import { graphql } from "graphql";
import { describe, expect, it, onTestFinished } from "vitest";
import { importExample } from "../../support/docs.js";
import { bridgeOf, documentOf, returning } from "../support.js";
import { ask, startYoga } from "./support.js";

const document = documentOf(
  bridgeOf(
    "Query.post",
    `with posts  with stats  with users
    o.title <- posts.title  o.body <- posts.body  o.views <- stats.views  o.isDraft <- stats.isDraft
    o.author.name <- users.name  o.author.posts <- stats.posts`,
  ),
);

function nestModule(graphQL) {
  class Author {}
  class Post {}
  class PostResolver {
    post() {}
    summary({ title, views }) {
      return `${title} (${views})`;
    }
  }
  const field = (type, key, returns, options) =>
    Field(() => returns, { nullable: true, ...options })(type.prototype, key);
  const method = (decorator, key) => {
    Reflect.defineMetadata("design:paramtypes", [], PostResolver.prototype, key);
    decorator(PostResolver.prototype, key, Object.getOwnPropertyDescriptor(PostResolver.prototype, key));
  };
  field(Author, "name", String);
  field(Author, "posts", Int);
  field(Post, "title", String);
  field(Post, "body", String, { name: "text" });
  field(Post, "views", Int);
  field(Post, "language", String, { defaultValue: "en" });
  field(Post, "author", Author);
  for (const type of [Author, Post]) ObjectType()(type);
  method(
    Query(() => Post, { nullable: true }),
    "post",
  );
  Parent()(PostResolver.prototype, "summary", 0);
  method(
    ResolveField("summary", () => String),
    "summary",
  );
  Resolver(() => Post)(PostResolver);

  class App {}
  Module({ imports: [graphQL], providers: [PostResolver] })(App);
  return App;
}

/** An example of the manual, as a function of the names that it takes as given. */
async function recipe(name, result, imports = "") {
  const before = `import { bridgeTransform } from "bridgewire"; ${imports}
    export default ({ builder, document, options }) => {`;
  return (await importExample("docs/hosts.md", name, { before, after: `return ${result}; };` })).default;
}

const NEST_IMPORTS = 'import { ApolloDriver } from "@nestjs/apollo"; import { GraphQLModule } from "@nestjs/graphql";';
const nestRecipe = await recipe("nest", "graphQL", NEST_IMPORTS);
const pothosRecipe = await recipe("pothos", "schema");

// Nest keeps the decorated classes for the whole process, so they are declared once, and each start sets the options.
const optionsOfNest = {};
const App = nestModule(nestRecipe({ document, options: optionsOfNest }));

async function startNest(options) {
  Object.assign(optionsOfNest, options);
  const app = await NestFactory.create(App, { logger: false, abortOnError: false });
  onTestFinished(() => app.close());
  await app.listen(0, "127.0.0.1");
  return `${await app.getUrl()}/graphql`;
}

function pothosBuilder() {
  const builder = new SchemaBuilder({});
  const Author = builder.objectRef("Author").implement({
    fields: (t) => ({ name: t.exposeString("name"), posts: t.exposeInt("posts") }),
  });
  const Post = builder.objectRef("Post").implement({
    fields: (t) => ({
      title: t.exposeString("title"),
      text: t.exposeString("body"),
      views: t.exposeInt("views"),
      language: t.string({ resolve: () => "en" }),
      author: t.field({ type: Author, resolve: (post) => post.author }),
      summary: t.string({ resolve: ({ title, views }) => `${title} (${views})` }),
    }),
  });
  builder.queryType({ fields: (t) => ({ post: t.field({ type: Post, resolve: () => null }) }) });
  return builder;
}

const toolsOf = () => ({
  posts: returning({ title: "Tides", body: "High and low." }),
  stats: returning({ views: 7, posts: 2, isDraft: true }),
  users: returning({ name: "Ada" }),
});

describe.each([
  ["NestJS", startNest],
  ["Pothos", (options) => startYoga(pothosRecipe({ builder: pothosBuilder(), document, options }))],
])("under %s", (_, start) => {
  async function answerTo(selection) {
    const tools = toolsOf();
    const url = await start({ tools, check: "off" });
    const { data, errors } = await ask(url, `{ post ${selection} }`);
    expect(errors).toBeUndefined();
    return [data.post, Object.keys(tools).filter((name) => tools[name].mock.calls.length > 0)];
  }

  it.each([
    ["{ title }", { title: "Tides" }, ["posts"]],
    ["{ views }", { views: 7 }, ["stats"]],
    ["{ text }", { text: "High and low." }, ["posts"]],
    ["{ author { name } }", { author: { name: "Ada" } }, ["users"]],
  ])("%s calls only what it needs, with no option", async (selection, post, called) => {
    expect(await answerTo(selection)).toEqual([post, called]);
  });

  it("a field's default, and a resolver that computes, still apply", async () => {
    expect((await answerTo("{ language }"))[0]).toEqual({ language: "en" });
    expect((await answerTo("{ summary }"))[0]).toEqual({ summary: "Tides (7)" });
  });
});

describe("a policy on a field that reads a property of another name", () => {
  it.each([{}, { executeBridge }])("sees the whole parent, with the options %o", async (options) => {
    const guards = { "Post.text": { policy: ({ parent }) => !parent.isDraft } };
    const schema = bridgeTransform(pothosBuilder().toSchema(), document, {
      tools: toolsOf(),
      check: "off",
      guards,
      ...options,
    });
    const { errors } = await graphql({ schema, source: "{ post { text } }" });
    expect(errors).toMatchObject([{ path: ["post", "text"], extensions: { code: "AUTH_DENIED" } }]);
  });
});
