/** One schema for every host. */
import { batching, bridgeOf, failing, returning, schemaOf } from "../support.js";

export const typeDefs = `
  type Query { book(isbn: String): Book, shelf: [Book] }
  type Subscription { sold: Book }
  type Book { isbn: String, title: String, stock: Int, price: Int, author: Author }
  type Author { id: Int }`;

const book = (operation, isbn) =>
  bridgeOf(
    operation,
    `with books memoize  with depot  with prices  with parent as event
    books.isbn <- ${isbn}  prices.stock <- depot.count
    o.isbn <- ${isbn} ?? throw "An ISBN is needed."
    o.title <- books.title  o.authorId <- books.by  o.stock <- depot.count  o.price <- prices.cents`,
  );

export const blocks = [
  book("Query.book", "i.isbn"),
  book("Subscription.sold", "event.isbn"),
  bridgeOf("Query.shelf", "o <- [1, 2, 3][] as n { .authorId <- n }"),
  bridgeOf("Book.author", "with authors  with parent as p  authors.id <- p.authorId  o.id <- authors.id"),
].join("");

export function shop({ tools: own, ...options } = {}) {
  const tools = {
    books: returning({ title: "Tides", by: 7 }),
    depot: failing(new Error("depot-7.internal is down")),
    prices: returning({ cents: 5 }),
    authors: batching(),
    ...own,
  };
  async function* subscribe() {
    yield* [{ isbn: "1" }, { isbn: "1" }, { isbn: "2" }];
  }
  const resolvers = { Subscription: { sold: { subscribe } } };
  return { tools, schema: schemaOf(typeDefs, blocks, { tools, resolvers, ...options }) };
}
