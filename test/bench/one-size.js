/** One cold run, from the text to the result: `node one-size.js rows|wires SIZE ENGINE`. */
import { strictEqual } from "node:assert";
import { bridgeTransform, executeBridge, parseBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { buildSchema, execute, parse } from "graphql";
import { bridgeOf, flatList, productsOf } from "./scenarios.js";

const [kind, sizeText, engine] = process.argv.slice(2);
const size = Number(sizeText);

function wide() {
  const fields = Array.from({ length: size }, (_, index) => `f${index}`);
  return {
    types: `type Query { q: Wide } type Wide { ${fields.map((field) => `${field}: Int`).join(" ")} }`,
    selection: `{ ${fields.join(" ")} }`,
    wires: ["with products", ...fields.map((field, index) => `o.${field} <- products.items[${index}].cents + 1`)].join(
      "\n",
    ),
  };
}

const scenario = kind === "rows" ? flatList : wide();
const items = productsOf(size);
const tools = { products: async () => ({ items }) };
const [schema, query] = [buildSchema(scenario.types), parse(`{ q ${scenario.selection} }`)];
const engines = {
  bridgeTransform: async (document) =>
    (await execute({ schema: bridgeTransform(schema, document, { tools }), document: query })).data.q,
  Interpreter: async (document) => (await executeBridge({ document, operation: "Query.q", tools })).data,
  Compiler: async (document) => (await executeCompiled({ document, operation: "Query.q", tools })).data,
};

const [kilobytesBefore, start] = [process.resourceUsage().maxRSS, performance.now()];
const data = await engines[engine](parseBridge(bridgeOf(scenario)));
const figures = { ms: performance.now() - start, megabytes: (process.resourceUsage().maxRSS - kilobytesBefore) / 1024 };
strictEqual(Object.keys(data).length, size);
console.log(JSON.stringify(figures));
