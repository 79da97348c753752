/** The project that the server's tests work in, and ways to ask about it in a few words. */
import { afterAll, beforeAll, expect } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { startEditor } from "./editor.js";

export const FILES = {
  "bridgewire.json": { files: ["bridges"], schema: "schema.graphql", openapi: { api: "api.yaml" } },
  "schema.graphql": `type Query {
  "One post, 📝 if it exists."
  post("Its key." postId: ID!): Post
  posts(filter: Filter, status: Status): [Post!]
  user(id: ID): User
  pet: Pet
}
type Mutation { publish(id: ID!): Post }
type Post {
  id: ID
  "The headline."
  title: String
  body: String @deprecated(reason: "Too long.")
  status: Status
  stats: Stats
  author: User
}
type Stats { votes: Int, views: Int }
type User { name: String }
union Pet = User | Stats
input Filter { tags: [Tag!], authorId: ID }
input Tag { label: String }
enum Status { DRAFT IN_REVIEW }
`,
  "api.yaml": `openapi: 3.0.3
paths:
  /posts:
    get:
      summary: Lists the posts.
      parameters:
        - { name: state, in: query, description: Only these., schema: { type: string, enum: [draft, in-review] } }
        - { name: $top, in: query, schema: { type: integer } }
        - { name: X-Trace, in: header, schema: { type: string } }
      responses:
        200:
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Post" } } } }
    post:
      requestBody: { content: { application/json: { schema: { $ref: "#/components/schemas/Post" } } } }
      responses: { 201: { content: { application/json: { schema: { $ref: "#/components/schemas/Post" } } } } }
  /posts/{post_id}:
    get:
      responses: { 200: { content: { application/json: { schema: { $ref: "#/components/schemas/Post" } } } } }
components:
  schemas:
    Post:
      properties:
        id: { type: integer, readOnly: true }
        title: { type: string, description: As the author wrote it. }
        body_text: { type: string }
        status: { type: string }
        stats: { $ref: "stats.yaml" }
        writer: { type: integer }
`,
  "stats.yaml": `properties:
  votes: { type: integer }
  views: { type: integer }
`,
  "bridges/shared.bridge": `version 1.5

# The blog's own API.
tool api from std.rest { .baseUrl <- context.apiUrl }  # bridgewire-ignore unused-block
tool other from std.rest { .baseUrl = "https://other.example" }  # bridgewire-ignore unused-block
const limits = {"page": 20, "depth": {"most": 3}}  # bridgewire-ignore unused-block
define person <- { name: other(get: "/people/{input.id}").fullName }

rename Post { body = body_text }
rename Filter as snake_case
rename Status as kebab-case

bridge Query.user <- person(id: input.id)
`,
};

export const MAIN = "bridges/main.bridge";
const HEADER = "version 1.5\n";

/** One server for all the tests of a file. `text` is that of the main file, less its header. */
export function useProject(files = FILES, options) {
  const project = {
    editor: undefined,
    type: (text, path = MAIN) => project.editor.type(path, HEADER + text),
    ask: (method, text, more) => project.editor.ask(method, { ...project.type(text), ...more }),
    diagnostics(text, path = MAIN) {
      project.type(text, path);
      return project.editor.diagnostics(path);
    },

    /** The text of a file as the editor has it. */
    documentAt(uri) {
      const path = project.editor.pathOf(uri);
      const saved = typeof files[path] === "object" ? JSON.stringify(files[path], null, 2) : files[path];
      return project.editor.documentOf(path) ?? TextDocument.create(uri, "", 0, saved);
    },
    /** Such as `schema.graphql:3 post`, with the text of the range. */
    show: ({ uri, range }) =>
      `${project.editor.pathOf(uri)}:${range.start.line + 1} ${project.documentAt(uri).getText(range)}`,
    /** By path, the files' texts after an edit. */
    applied: ({ changes }) =>
      Object.fromEntries(
        Object.entries(changes).map(([uri, edits]) => [
          project.editor.pathOf(uri),
          TextDocument.applyEdits(project.documentAt(uri), edits).replace(HEADER, ""),
        ]),
      ),
  };
  beforeAll(async () => {
    project.editor = await startEditor(options);
    project.editor.save(files);
  });
  afterAll(async () => {
    expect(await project.editor.stop()).toBe(0);
    expect(project.editor.logs).toEqual([]);
  });
  return project;
}
