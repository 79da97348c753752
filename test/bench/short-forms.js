/** What the short forms cost against their long spellings. */
import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, executeBridge, parseBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { execute, parse } from "graphql";
import { printTable, race } from "./measure.js";
import { bridgeOf, scenarios, tools } from "./scenarios.js";

/** Each scenario's bridge in one line, by the scenario's name. */
const SHORT = {
  "1,000 rows of five fields": `products().items[] as p => {
    id: p.id, name: p.title, price: p.cents / 100, worth: p.cents * p.stock, note: p.note ?? "none"
  }`,
  "50 by 20 nested lists": `shelves().items[] as s => {
    id: s.id, name: s.label, items: s.items[] as p => { id: p.id, name: p.title, cents: p.cents }
  }`,
  "One call, passed on": "users(id: input.id)",
  "200 calls, passed on": "orders().items[] as order => customers(id: order.customerId)",
};

const PASSED_ON = [
  {
    name: "One call, passed on",
    types: "type Query { q(id: ID): User } type User { id: ID, first: String, city: String }",
    selection: "{ id first city }",
    wires: "with users  with input  users.id <- input.id  o <- users",
  },
  {
    name: "200 calls, passed on",
    types: "type Query { q(id: ID): [Customer] } type Customer { id: ID, name: String, tier: String }",
    selection: "{ id name tier }",
    wires: "with orders  o <- orders.items[] as order { with customers as c  c.id <- order.customerId  ... <- c }",
  },
];

const standalone = (run) => (document) => () => run({ document, operation: "Query.q", input: { id: "7" }, tools });

/** Each takes a document and its scenario, and gives a function that runs them once. */
const WAYS = {
  Interpreter: standalone(executeBridge),
  Compiler: standalone(executeCompiled),
  bridgeTransform(document, { types, selection }) {
    const schema = bridgeTransform(makeExecutableSchema({ typeDefs: types }), document, { tools, check: "off" });
    const query = parse(`{ q(id: "7") ${selection} }`);
    return () => execute({ schema, document: query, contextValue: {} });
  },
};

export async function shortForms() {
  const table = [["Scenario", ...Object.keys(WAYS)]];
  for (const [name, chain] of Object.entries(SHORT)) {
    const scenario = [...scenarios, ...PASSED_ON].find((candidate) => candidate.name === name);
    const documents = [bridgeOf(scenario), `version 1.5\nbridge Query.q <- ${chain}`].map((text) => parseBridge(text));
    const row = [name];
    for (const prepare of Object.values(WAYS)) {
      const contenders = documents.map((document) => prepare(document, scenario));
      const [, short] = await race(contenders, (result) => result.data);
      row.push(short.ratio.toFixed(2));
    }
    table.push(row);
  }
  printTable("Time of the short forms over their long spellings", table);
}
