/** What is measured. Each `byHand` is the function that a careful programmer would write instead of the bridge. */

const range = (length) => Array.from({ length }, (_, index) => index);

export const productsOf = (count) =>
  range(count).map((n) => ({ id: n, title: `Product ${n}`, cents: 100 + n, stock: n % 7, note: n % 3 ? "New" : null }));

const products = productsOf(1000);
const shelves = range(50).map((n) => ({ id: n, label: `Shelf ${n}`, items: productsOf(20) }));
const orders = range(200).map((n) => ({ id: n, customerId: n % 40 }));

export const tools = {
  users: async ({ id }) => ({ id, first: "Ada", last: "Byron", email: "ada@example.com", city: "Oslo", nick: null }),
  weather: async ({ city }) => ({ city, celsius: 11, summary: "" }),
  products: async () => ({ items: products }),
  shelves: async () => ({ items: shelves }),
  orders: async () => ({ items: orders }),
  customers: async ({ id }) => ({ id, name: "Ada", tier: "gold" }),
};

export const flatList = {
  name: "1,000 rows of five fields",
  types:
    "type Query { q(id: ID): [Product] } type Product { id: ID, name: String, price: Float, worth: Float, note: String }",
  selection: "{ id name price worth note }",
  wires: `
    with products
    o <- products.items[] as p {
      .id <- p.id
      .name <- p.title
      .price <- p.cents / 100
      .worth <- p.cents * p.stock
      .note <- p.note ?? "none"
    }`,
  async byHand(_, { products }) {
    const { items } = await products({});
    return items.map((p) => ({
      id: p.id,
      name: p.title,
      price: p.cents / 100,
      worth: p.cents * p.stock,
      note: p.note ?? "none",
    }));
  },
};

export const scenarios = [
  {
    name: "One call, five fields",
    types:
      "type Query { q(id: ID): User } type User { id: ID, given: String, family: String, email: String, town: String }",
    selection: "{ id given family email town }",
    wires: `
      with users as u
      with input as i
      u.id <- i.id
      o.id <- u.id
      o.given <- u.first
      o.family <- u.last
      o.email <- u.email
      o.town <- u.city`,
    async byHand({ id }, { users }) {
      const u = await users({ id });
      return { id: u.id, given: u.first, family: u.last, email: u.email, town: u.city };
    },
  },
  {
    name: "Two dependent calls",
    types: "type Query { q(id: ID): Card } type Card { name: String, nick: String, celsius: Float, sky: String }",
    selection: "{ name nick celsius sky }",
    wires: `
      with users as u
      with input as i
      with weather as w
      u.id <- i.id
      w.city <- u.city
      o.name <- "{u.first} {u.last}"
      o.nick <- u.nick ?? u.first
      o.celsius <- w.celsius
      o.sky <- w.summary || "unknown"`,
    async byHand({ id }, { users, weather }) {
      const u = await users({ id });
      const w = await weather({ city: u.city });
      return { name: `${u.first} ${u.last}`, nick: u.nick ?? u.first, celsius: w.celsius, sky: w.summary || "unknown" };
    },
  },
  flatList,
  {
    name: "50 by 20 nested lists",
    types: `type Query { q(id: ID): [Shelf] } type Shelf { id: ID, name: String, items: [Item] }
      type Item { id: ID, name: String, cents: Int }`,
    selection: "{ id name items { id name cents } }",
    wires: `
      with shelves
      o <- shelves.items[] as s {
        .id <- s.id
        .name <- s.label
        .items <- s.items[] as p {
          .id <- p.id
          .name <- p.title
          .cents <- p.cents
        }
      }`,
    async byHand(_, { shelves }) {
      const { items } = await shelves({});
      return items.map((s) => ({
        id: s.id,
        name: s.label,
        items: s.items.map((p) => ({ id: p.id, name: p.title, cents: p.cents })),
      }));
    },
  },
  {
    name: "200 rows with a call each",
    types: "type Query { q(id: ID): [Order] } type Order { id: ID, customer: String, tier: String }",
    selection: "{ id customer tier }",
    wires: `
      with orders
      o <- orders.items[] as order {
        with customers as c
        c.id <- order.customerId
        .id <- order.id
        .customer <- c.name
        .tier <- c.tier
      }`,
    async byHand(_, { orders, customers }) {
      const { items } = await orders({});
      return Promise.all(
        items.map(async (order) => {
          const c = await customers({ id: order.customerId });
          return { id: order.id, customer: c.name, tier: c.tier };
        }),
      );
    },
  },
];

export const bridgeOf = ({ wires }) => `version 1.5\nbridge Query.q {\n with output as o\n${wires}\n}`;
