import { graphql } from "graphql";
import { applyMiddleware } from "graphql-middleware";
import { expect, it, vi } from "vitest";
import { bridgeOf, gate, nextTurn, schemaOf, serve } from "./support.js";

it("a source has the keys that its own bridge wires, whatever other bridges have run", async () => {
  const types = "type Query { user: User, admin: User } type User { name: String, isAdmin: Boolean }";
  const admin = bridgeOf("Query.admin", 'o.name = "Ada"  o.isAdmin = true');
  await serve(types, admin)("{ admin { isAdmin } }");

  const listKeys = (resolve, source) => ["name", "isAdmin"].filter((key) => key in source).join();
  const schema = applyMiddleware(schemaOf(types, admin + bridgeOf("Query.user", 'o.name = "Bo"')), {
    User: { name: listKeys },
  });
  expect(await graphql({ schema, source: "{ admin { name } user { name } }" })).toEqual({
    data: { admin: { name: "name,isAdmin" }, user: { name: "name" } },
  });
});

it("a list leaves no rejection unhandled when another request runs between its elements", async () => {
  const other = serve(
    "type Query { q: Book } type Book { title: String }",
    bridgeOf("Query.q", "with books  o.title <- books"),
    { tools: { books: async () => "Tides" } },
  );
  const { open, opened } = gate();
  const others = [];
  const titles = ({ id }) => {
    if (id === 1) return opened.then(() => Promise.reject(new Error("late")));
    others.push(other("{ q { title @include(if: true) } }"));
    throw new Error("early");
  };
  const query = serve(
    "type Query { q: [Book!] } type Book { title: String! }",
    bridgeOf("Query.q", "o <- [1, 2][] as id { with titles as t  t.id <- id  .title <- t }"),
    { tools: { titles }, logger: false },
  );
  const unhandled = vi.fn();
  process.once("unhandledRejection", unhandled);
  // The directive makes each `title` wait by itself.
  const result = await query("{ q { title @include(if: true) } }");
  open();
  await nextTurn();
  process.off("unhandledRejection", unhandled);

  expect(result).toEqual({ data: { q: null }, errors: ["q.1.title TOOL_ERROR: early"] });
  expect(await Promise.all(others)).toEqual([{ data: { q: { title: "Tides" } } }]);
  expect(unhandled).not.toHaveBeenCalled();
});
