import { describe, expect, it } from "vitest";
import { body, marks, messages, schemaOf } from "./support.js";

const SHOP = `scalar JSON  enum Size { SMALL LARGE }
  type Query { q: Book, all: [Book], count: Int! }
  type Book { id: ID, title: String, pages: Int, size: Size, data: JSON, tags: [String!], author: Author, editions: [Edition] }
  type Author { name: String, link: String }
  type Edition { isbn: ID!, year: Int }`;
const shop = (statements, blocks = "", options = {}) => marks(blocks + body(statements), { sdl: SHOP, ...options });

describe("a wire to a field that the type lacks", () => {
  it("is an error with a near name", () => {
    expect(messages(body("o.titel <- api.t"), { sdl: SHOP })).toEqual([
      'The type "Book" has no field "titel". Did you mean "title"?',
    ]);
  });

  it.each([
    ["a scope block", "o.author { .x <- api.n }", ".x"],
    ["the head of a scope block", "o.writer { .name <- api.n\n.link <- api.l }", "o.writer"],
    ["a mapping in a fallback", "o.editions <- api.a ?? api.b[] as e { .isbn = 1  .x = 1 }", ".x"],
    ["a mapping after a ternary", "o.editions <- i ? api.a : api.b[] as e { .isbn = 1  .x = 1 }", ".x"],
    [
      "an alias in a ternary",
      "alias rows <- api.b[] as e { .isbn = 1  .x = 1 }\no.editions <- api.ok ? rows : null",
      ".x",
    ],
    ["a literal", 'o.author <- api.a catch {"x": 1}', '{"x": 1}'],
    ["an object with a root wire", "o <- api\no.x = 1", "o.x"],
  ])("is found in %s", (_, statements, mark) => {
    expect(shop(statements)).toEqual([`unknown-output-field: ${mark}`]);
  });

  it("is found in a define behind a handle", () => {
    const define = "define d { with output as o  o.who.x = 1 }\n";
    expect(shop("with d\no.author <- d.who", define)).toEqual(["unknown-output-field: o.who.x"]);
    expect(marks(`${define}bridge Query.q with d`, { sdl: SHOP })).toEqual(["unknown-output-field: o.who.x"]);
  });

  it("is allowed in a define, an alias or a const that has other readers", () => {
    const blocks = 'const anon = {"name": "?", "rank": 0}\ndefine d { with output as o  o.name = a  o.rank = 1 }\n';
    expect(shop("with d\no.author <- d ?? c.anon\no.pages <- d.rank", blocks)).toEqual([]);
    expect(
      shop("alias rows <- api.b[] as e { .isbn = 1  .rank = 1 }\no.editions <- rows\no.pages <- rows[0].rank"),
    ).toEqual([]);
  });

  it("is allowed beneath a custom scalar", () => {
    expect(shop("o.data.a.b = 1\no.data.rows <- api.rows[] as r { .x <- r }")).toEqual([]);
  });

  it("is allowed where a hand-written resolver may read it", () => {
    expect(shop("o.author.slug <- api.slug", "", { resolvers: ["Author.link"] })).toEqual([]);
    expect(shop("o.author.slug <- api.slug", "", { resolvers: ["Book.title"] })).toEqual([]);
    expect(shop("o.slug <- api.slug", "", { resolvers: ["Author.link"] })).toEqual(["unknown-output-field: o.slug"]);
  });

  it("is then still a warning if it is near a field that stays null", () => {
    expect(shop("o.author.nmae <- api.n\no.author.links <- api.l", "", { resolvers: ["Author.link"] })).toEqual([
      "misspelt-field: o.author.nmae",
    ]);
  });

  it("is allowed only if a nested bridge reads that key, or the whole parent", () => {
    const nested = (source) => `bridge Author.link { with parent as p  with output as o  o <- ${source} }\n`;
    const wires = "o.author.slug = a\no.author.other = b";
    expect(shop(wires, nested("p.slug"))).toEqual(["unknown-output-field: o.author.other"]);
    expect(shop(wires, nested("p"))).toEqual([]);
    expect(shop(wires, nested("1"))).toHaveLength(2);
  });

  it("is allowed if a nested bridge's tool block reads it", () => {
    expect(
      shop("o.author.slug = a", "tool t from api { with parent as p\n.s <- p.slug }\nbridge Author.link with t\n"),
    ).toEqual([]);
  });
});

describe("a non-null field", () => {
  const sdl =
    "directive @external on FIELD_DEFINITION  type Query { q: A } type A { id: ID!, name: String!, b: B, sku: ID! @external } type B { x: Int!, y: Int }";

  it("must be filled, in each object that is built", () => {
    expect(messages(body("o.id = 1\no.b.y = 1"), { sdl })).toEqual([
      "Nothing fills the non-null field A.name. Wire it, or make it nullable.",
      "Nothing fills the non-null field B.x. Wire it, or make it nullable.",
    ]);
  });

  it("must be filled by a define or a literal that is the whole value", () => {
    expect(messages("define d { with output as o  o.id = 1 }  bridge Query.q with d", { sdl })).toEqual([
      expect.stringContaining("A.name"),
    ]);
    expect(marks(body('o <- api catch {"id": 1}'), { sdl })).toEqual(['unfilled-field: {"id": 1}']);
  });

  it("must be filled if it is the bridged scalar itself", () => {
    expect(marks(body("force api", "Query.count"), { sdl: SHOP })).toEqual(["unfilled-field: bridge Query.count {"]);
  });

  it.each([
    ["a root wire", "o <- api\no.b.y = 1"],
    ["a spread", "o { ... <- api }\no.b.y = 1"],
    ["a wire to the object", "o.id = 1  o.name = a  o.b <- api.b\no.b.y = 1"],
    ["wires beside a literal", 'o = {"id": 1}  o.name = a'],
  ])("may be filled by %s", (_, statements) => {
    expect(marks(body(statements), { sdl })).toEqual([]);
  });

  it("may be filled by its own resolver or bridge", () => {
    expect(marks(`${body("")}bridge A.id with api`, { sdl, resolvers: ["A.name"] })).toEqual([]);
  });
});

describe("a union or an interface", () => {
  const sdl = `type Query { q: Pet, named: Named }  union Pet = Cat | Dog  interface Named { name: String! }
    type Cat implements Named { name: String!, lives: Int! }  type Dog implements Named { name: String!, tricks: [String] }`;

  it("takes __typename and a field of any member", () => {
    expect(marks(body("o.__typename <- api.kind\no.name = a  o.lives = 9  o.tricks = []"), { sdl })).toEqual([]);
    expect(messages(body("o.name = a  o.trikcs = []", "Query.named"), { sdl })).toEqual([
      'No type of Named has a field "trikcs". Did you mean "tricks"?',
    ]);
  });

  it("needs what all members need, or what the type in a constant __typename does", () => {
    expect(messages(body("o.lives = 9"), { sdl })).toEqual([expect.stringContaining("Pet.name")]);
    expect(messages(body("o.__typename = Cat  o.name = a"), { sdl })).toEqual([expect.stringContaining("Cat.lives")]);
  });

  it("refuses a __typename that is not a member", () => {
    expect(messages(body("o.__typename = Dgo  o.name = a"), { sdl })).toEqual([
      '"Dgo" is not one of the types of Pet. Did you mean "Dog"?',
    ]);
  });

  it("takes any key if resolveType may read it", () => {
    const schema = schemaOf(sdl);
    schema.getType("Pet").resolveType = ({ species }) => species;
    expect(marks(body("o.species <- api.kind\no.name = a"), { schema })).toEqual([]);
  });
});

describe("the shape of a value", () => {
  it("is a list only where the type is one", () => {
    expect(messages(body("o <- api[] as b { .id <- b }"), { sdl: SHOP })).toEqual([
      "Query.q has the type Book, but a mapping gives a list. Take one element with [0], or make the field a list.",
    ]);
    expect(marks(body("o <- api[] as b { .id <- b }", "Query.all"), { sdl: SHOP })).toEqual([]);
  });

  it("is an object only where the type is one", () => {
    expect(marks(body("o.id = 1", "Query.all"), { sdl: SHOP })).toEqual(["not-an-object: o.id"]);
    expect(shop("o.title.text = a\no.tags <- api[] as t { .x <- t }")).toEqual([
      "not-an-object: o.title.text",
      "not-an-object: api[] as t { .x <- t }",
    ]);
  });

  it("is free where the field's own resolver gets it", () => {
    expect(
      shop("o.title <- api[] as w { .word <- w }\no.pages = many", "", { resolvers: ["Book.title", "Book.pages"] }),
    ).toEqual([]);
  });
});

describe("a constant", () => {
  it.each([
    "o.pages = many",
    "o.pages = 1.5",
    "o.pages = 3000000000",
    "o.id = true",
    "o.title = []",
    "o.tags = a",
    "o.tags = [null]",
    "o.author = 5",
    "o.editions = {}",
    'o.pages <- api.n catch "none"',
    'o.pages <- api.ok ? 1 : "x"',
    'o.editions = [{"isbn": 1, "year": "x"}]',
    "o.editions <- api[] as e { .isbn = null }",
    "o.pages <- c.words.first",
  ])("is of the wrong type in %s", (statement) => {
    expect(shop(statement, 'const words = {"first": "a"}\n')).toEqual([expect.stringMatching(/^wrong-constant/)]);
  });

  it.each([
    "o.title = 5",
    "o.title = true",
    "o.id = 7",
    "o.size = SMALL",
    "o.pages = null",
    'o.pages <- "12"',
    "o.data = [1, {}]",
    'o.tags = ["a", 1]',
    "o.editions <- api[] as e { .isbn <- e catch null }",
  ])("fits in %s", (statement) => {
    expect(shop(statement)).toEqual([]);
  });

  it("gets the nearest value of an enum", () => {
    expect(messages(body("o.size = small"), { sdl: SHOP })).toEqual([
      `Book.size has the type Size, which can't hold the text "small". Did you mean "SMALL"?`,
    ]);
  });
});
