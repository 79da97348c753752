import { bridgeTransform, parseBridge } from "bridgewire";
import { describe, expect, it } from "vitest";
import { body, marks, messages, schemaOf } from "./support.js";

describe("a bridge", () => {
  const sdl =
    "type Query { book: Book } type Book implements Named { name: String } interface Named { name: String } enum Size { BIG }";

  it("must be for a type and a field of the schema", () => {
    expect(
      messages("bridge Qeury.book with api  bridge Query.boko with api  bridge Size.BIG with api", { sdl }),
    ).toEqual([
      'The schema has no type "Qeury". Did you mean "Query"?',
      'The type "Query" has no field "boko". Did you mean "book"?',
      '"Size" has no fields to resolve. Put the bridge on a field of an object type.',
    ]);
  });

  it("is told the name of a renamed root type", () => {
    const renamed = "schema { query: Root } type Root { a: Int }";
    expect(messages("bridge Query.a with api  bridge Root.a with api", { sdl: renamed })).toEqual([
      'The schema has no type "Query". Its query type is named "Root".',
    ]);
  });

  it("is not matched with what every object inherits", () => {
    expect(messages("bridge constructor.a with api  bridge Query.toString with api", { sdl })).toHaveLength(2);
  });

  it("is warned of the resolver that it replaces, on an interface too", () => {
    const found = messages("bridge Query.book with api  bridge Named.name with api", {
      sdl,
      resolvers: ["Query.book", "Book.name"],
    });
    expect(found).toEqual([
      expect.stringContaining("resolver of Query.book"),
      expect.stringContaining("resolver of Book.name"),
    ]);
  });

  it("replaces no resolver where an earlier bridgeTransform only passes values on", () => {
    const schema = bridgeTransform(schemaOf(sdl), parseBridge("version 1.5  bridge Query.book with api"), {
      check: "off",
    });
    expect(marks("bridge Book.name with api", { schema })).toEqual([]);
  });

  it("is not compared with anything when there is no schema", () => {
    expect(marks(body("o.anything <- i.whatever", "Nowhere.nothing"))).toEqual([]);
  });
});

describe("a read of the input", () => {
  const sdl = `scalar JSON
    input Filter { year: Int, tags: [Tag!]! }  input Tag { label: String }
    type Query { q(name: String, filter: Filter!, extra: JSON): JSON }`;

  it("must name an argument, guarded or not", () => {
    expect(messages(body('o.a <- i.nmae\no.b <- "{i?.zzz}"'), { sdl })).toEqual([
      'Query.q has no argument "nmae". Did you mean "name"?',
      'Query.q has no argument "zzz". It takes "name", "filter", "extra".',
    ]);
  });

  it("is only a warning if another source follows it and no argument is like it", () => {
    expect(
      marks(body("o.a <- i.zzz ?? api.a\no.b <- i.nmae ?? api.b\no.c <- i.yyy ?? 1\no.d <- api.d ?? i.xxx"), { sdl }),
    ).toEqual([
      "absent-argument: i.zzz",
      "unknown-argument: i.nmae",
      "unknown-argument: i.yyy",
      "unknown-argument: i.xxx",
    ]);
  });

  it("is followed into input objects and lists", () => {
    expect(
      messages(
        body("o.a <- i.filter.yaer\no.b <- i.filter.tags[0].lable\no.c <- i.filter.tags.label\no.d <- i.name.first"),
        { sdl },
      ),
    ).toEqual([
      'The input type Filter has no field "yaer". Did you mean "year"?',
      'The input type Tag has no field "lable". Did you mean "label"?',
      'The input type [Tag!] has no field "label". It is a list: map it, or take an element with [0].',
      'The input type String has no field "first". Read the value whole.',
    ]);
  });

  it("is followed through aliases and iterators", () => {
    const text = body("alias f <- i.filter ?? {}\no.a <- f.tags[] as t { .x <- t.lable }");
    expect(marks(text, { sdl })).toEqual(["unknown-input-field: t.lable"]);
  });

  it("may take a length, an index, anything of a custom scalar, or what a fallback adds", () => {
    const text = body(`alias f <- i.filter ?? api.defaults
      o { .a <- i.name.length  }  o.b <- i.name[0]  o.c <- i.filter.tags.length  o.d <- i.extra.x.y  o.e <- f.other`);
    expect(marks(text, { sdl })).toEqual([]);
  });

  it("may be of a key that a define's caller leaves out", () => {
    expect(
      marks("define d { with input as i  with output as o  o.a <- i.optional }  bridge Query.q with d", { sdl }),
    ).toEqual([]);
  });
});
