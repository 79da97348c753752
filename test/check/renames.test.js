import { describe, expect, it } from "vitest";
import { marks, messages } from "./support.js";

const sdl = `type Query { q(post: NewPost, state: State): Post, pet: Pet }
  type Post { bodyText: String!, state: State, size: Int } input NewPost { bodyText: String }
  enum State { IN_REVIEW DONE } union Pet = Cat | Dog  type Cat { id: ID } type Dog { id: ID }`;
const RENAMES = "rename * as snake_case\nrename State as kebab-case\n";

describe("under a rename, the check", () => {
  it.each([
    'bridge Query.q <- { body_text: input.post.body_text, state: "in-review" }',
    'bridge Query.q <- { bodyText: input.state == "done", state: "DONE" }',
    "bridge Post.size <- parent.body_text.length",
    "bridge Post.size <- parent.body_text ?? parent.bodyText",
    'bridge Query.q <- { bodyText: "a" }\nbridge Post.size <- parent.bodyText.length',
    'bridge Query.pet <- { kind: 1 }\nbridge Pet.__typename <- parent.kind ? "Cat" : "Dog"',
  ])("accepts %s", (blocks) => {
    expect(marks(RENAMES + blocks, { sdl })).toEqual([]);
  });

  it.each([
    ["rename Psot as snake_case", "unknown-type: Psot"],
    ["rename Pet as snake_case", "unknown-type: Pet"],
    ["rename Post, NewPost { size = n, length = m }", "unknown-field: length = m"],
    ["rename State { DONE = in-review }", "rename-conflict: DONE = in-review"],
    ["bridge Query.q <- { bodyText: input.post.bodyText }", "unknown-input-field: input.post.bodyText"],
    ['bridge Query.q <- { bodyText: input.state == "DONE" }', 'wrong-constant: "DONE"'],
    ['bridge Query.q <- { bodyText: 1, state: "in_review" }', 'wrong-constant: "in_review"'],
    ["bridge Post.size <- str.length(bodyText: parent.bodyText)", "renamed-parent-key: parent.bodyText"],
    ['bridge Pet.__typename <- parent.kind ? "Cat" : "Dgo"', 'wrong-constant: "Dgo"'],
    ['bridge Cat.__typename <- "Cat"', 'unknown-field: bridge Cat.__typename <- "Cat"'],
  ])("reports %s", (blocks, mark) => {
    expect(marks(RENAMES + blocks, { sdl })).toEqual([mark]);
  });

  it("names the spelling to use", () => {
    expect(messages(`${RENAMES}bridge Query.q <- { bodyText: input.post.bodyText }`, { sdl })).toEqual([
      'NewPost.bodyText is renamed, so wires see it as "body_text". Read that name.',
    ]);
  });
});
