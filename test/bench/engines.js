import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, executeBridge, parseBridge } from "bridgewire";
import { execute as executeOperation, executeBridge as executeCompiled } from "bridgewire/compiler";
import { execute, parse } from "graphql";
import { compileQuery } from "graphql-jit";
import { geometricMean, microseconds, printTable, race } from "./measure.js";
import { bridgeOf, flatList, scenarios, tools } from "./scenarios.js";

const input = { id: "7" };

/** One row for each scenario, with the baseline's time and each other contender's ratio, and then their means. */
async function compare(title, columns, raceOf) {
  const results = [];
  for (const scenario of scenarios) results.push(await raceOf(scenario));
  const means = columns.map((_, at) => geometricMean(results.map((result) => result[at + 1].ratio)).toFixed(2));
  printTable(title, [
    ["Scenario", "By hand", ...columns],
    ...results.map(([byHand, ...others], at) => [
      scenarios[at].name,
      microseconds(byHand.ms),
      ...others.map(({ ratio }) => ratio.toFixed(2)),
    ]),
    ["Geometric mean", "", ...means],
  ]);
}

export function standalone() {
  return compare("Time over a plain async function", ["Interpreter", "Compiler"], (scenario) => {
    const document = parseBridge(bridgeOf(scenario));
    const contenders = [
      () => scenario.byHand(input, tools),
      () => executeBridge({ document, operation: "Query.q", input, tools }),
      () => executeCompiled({ document, operation: "Query.q", input, tools }),
    ];
    return race(contenders, (result) => result.data ?? result);
  });
}

const executors = {
  "graphql-js": (schema, document) => () => execute({ schema, document, contextValue: {} }),
  "graphql-jit": (schema, document) => {
    const { query } = compileQuery(schema, document);
    return () => query(undefined, {});
  },
};

const compiled = (schema, document) => () => executeOperation({ schema, document, contextValue: {} });

export async function graphql() {
  for (const [name, prepare] of Object.entries(executors)) {
    await compare(
      `Time over hand-written resolvers, on ${name}`,
      ["bridgeTransform", "With the compiler", "Compiled executor"],
      (scenario) => {
        const bridged = (options) =>
          bridgeTransform(makeExecutableSchema({ typeDefs: scenario.types }), parseBridge(bridgeOf(scenario)), {
            tools,
            check: "off",
            ...options,
          });
        const byHand = makeExecutableSchema({
          typeDefs: scenario.types,
          resolvers: { Query: { q: (_, args) => scenario.byHand(args, tools) } },
        });
        const query = parse(`{ q(id: "7") ${scenario.selection} }`);
        const schemas = [byHand, bridged(), bridged({ executeBridge: executeCompiled })];
        return race([...schemas.map((schema) => prepare(schema, query)), compiled(bridged(), query)]);
      },
    );
  }
}

/** A hand-written field, first of a type of its own and then of one that a bridge also makes. */
export async function untouched() {
  const rows = await flatList.byHand(input, tools);
  const bare = makeExecutableSchema({
    typeDefs: `${flatList.types} extend type Query { apart: [Plain], shared: [Product] }
      type Plain { id: ID, name: String, price: Float, worth: Float, note: String }`,
    resolvers: { Query: { apart: () => rows, shared: () => rows } },
  });
  const wrapped = bridgeTransform(bare, parseBridge(bridgeOf(flatList)), { tools, check: "off" });
  const table = [["1,000 rows", "Bare", "Wrapped"]];
  for (const [field, name] of Object.entries({
    apart: "Of a type that no bridge makes",
    shared: "Of a type that a bridge makes too",
  })) {
    const query = parse(`{ ${field} ${flatList.selection} }`);
    const [before, after] = await race([bare, wrapped].map((schema) => executors["graphql-js"](schema, query)));
    table.push([name, microseconds(before.ms), after.ratio.toFixed(2)]);
  }
  printTable("A query that touches no bridge: time on the wrapped schema over the bare one", table);
}

/** The same rows passed on twice: once under the schema's names, and once under names that a `rename` translates. */
export async function renamed() {
  const typeDefs = `type Query { q: [Row] } enum State { IN_STOCK SOLD_OUT }
    type Row { rowId: ID, fullName: String, netPrice: Float, unitCount: Int, stockState: State }`;
  const schemaOf = (renames, rowOf) => {
    const rows = Array.from({ length: 1000 }, (_, n) => rowOf(n));
    const document = parseBridge(`version 1.5\n${renames}\nbridge Query.q with rows`);
    return bridgeTransform(makeExecutableSchema({ typeDefs }), document, { tools: { rows: async () => rows } });
  };
  const schemas = [
    schemaOf("", (n) => ({ rowId: n, fullName: "Lamp", netPrice: n / 4, unitCount: n, stockState: "IN_STOCK" })),
    schemaOf("rename * as snake_case\nrename State as kebab-case", (n) => ({
      row_id: n,
      full_name: "Lamp",
      net_price: n / 4,
      unit_count: n,
      stock_state: "in-stock",
    })),
  ];
  const query = parse("{ q { rowId fullName netPrice unitCount stockState } }");
  const table = [["1,000 rows of five fields", "Plain", "Renamed"]];
  for (const [name, prepare] of Object.entries(executors)) {
    const [plain, translated] = await race(schemas.map((schema) => prepare(schema, query)));
    table.push([name, microseconds(plain.ms), translated.ratio.toFixed(2)]);
  }
  printTable("Time of renamed fields over plain ones", table);
}
