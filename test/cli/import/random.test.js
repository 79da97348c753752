import { checkBridge, parseBridge } from "bridgewire";
import { buildSchema, validateSchema } from "graphql";
import { expect, it } from "vitest";
import { OpenApiError } from "../../../src/openapi/node.js";
import { readOpenApi } from "../../../src/openapi/read.js";
import { importApi } from "../../../src/tooling/import/project.js";
import { SEARCH, seeds } from "../../support/effort.js";
import { seeded } from "../../support/random.js";
import { content, openapi, ref } from "./support.js";

const NAMES = ["Pet", "pet", "PetInput", "Query", "a.b.Pet", "1"];
const KEYS = [
  "kind",
  "Kind",
  "pet_id",
  "petId",
  "",
  "2",
  "constructor",
  "__proto__",
  "a.b",
  "first",
  "{input.x}",
  "limit",
  "offset",
];
const VALUES = ["a", "A", "-a", "", "true", true, 1, 1e12, 1.5, null];
const MEDIA = [
  "application/json",
  "application/json",
  "multipart/form-data",
  "application/x-www-form-urlencoded",
  "text/plain",
  "*/*",
];
const STYLES = [undefined, "form", "deepObject", "label", "matrix", "pipeDelimited"];

/** Often invalid, as published documents are. */
function documentOf({ below, chance, pick, some }) {
  const named = () => ref(pick(NAMES));
  const objectOf = (depth) => ({
    properties: Object.fromEntries(some(0, 4, () => [pick(KEYS), schemaOf(depth + 1)])),
    required: some(0, 4, () => pick(KEYS)),
  });
  const kinds = [
    named,
    () => ({
      type: pick(["string", "integer", "boolean", ["string", "null"], "nonsense"]),
      format: pick([undefined, "int64", "binary"]),
    }),
    () => ({ type: pick([undefined, "string", "integer"]), enum: some(0, 3, () => pick(VALUES)) }),
    objectOf,
    (depth) => ({ type: "array", items: schemaOf(depth + 1) }),
    (depth) => ({ additionalProperties: schemaOf(depth + 1) }),
    (depth) => ({
      [pick(["allOf", "oneOf", "anyOf"])]: some(1, 3, () => (chance(0.6) ? named() : schemaOf(depth + 1))),
      ...(chance(0.4) && objectOf(depth)),
    }),
  ];
  const schemaOf = (depth, kind = kinds[below(depth > 2 ? 3 : kinds.length)]) => ({
    ...kind(depth),
    ...(chance(0.3) && { [pick(["readOnly", "writeOnly", "deprecated", "nullable"])]: true }),
    ...(chance(0.2) && { discriminator: { propertyName: pick(KEYS) } }),
  });
  const parameterOf = () => ({
    in: pick(["query", "query", "header", "cookie", "path"]),
    name: pick(KEYS),
    schema: schemaOf(1),
    style: pick(STYLES),
    explode: chance(0.5),
    required: chance(0.3),
  });
  const operationOf = () => ({
    operationId: pick([undefined, ...KEYS]),
    parameters: some(0, 3, parameterOf),
    requestBody: content(schemaOf(0), pick(MEDIA)),
    responses: { 200: { ...content(schemaOf(0), pick(MEDIA)), links: { [pick(KEYS)]: { operationId: pick(KEYS) } } } },
  });
  const paths = some(2, 4, () => [
    pick(["/", "/pets", "/pets/{kind}", "/{a.b}/{2}"]),
    { get: operationOf(), post: operationOf() },
  ]);
  const schemas = NAMES.map((name) => [name, schemaOf(0, pick([objectOf, objectOf, ...kinds.slice(2)]))]);
  return openapi(Object.fromEntries(paths), Object.fromEntries(schemas));
}

it(
  "imports any document as a valid schema and wiring that passes the check, unless a schema is its own definition",
  SEARCH,
  () => {
    for (const seed of seeds(40)) {
      let files;
      try {
        const api = readOpenApi(documentOf(seeded(seed)));
        ({ files } = importApi(api, api.operations));
      } catch (error) {
        if (error instanceof OpenApiError && error.message.includes("leads back to itself")) continue;
        throw new Error(`Seed ${seed}`, { cause: error });
      }
      if (files.size === 0) continue;
      const [sdl, ...wiring] = files.values();
      const schema = buildSchema(sdl);
      const document = parseBridge(`version 1.5\n${wiring.join("").replaceAll("version 1.5\n", "")}`);
      expect([...validateSchema(schema), ...checkBridge(document, { schema, tools: {} })], `seed ${seed}`).toEqual([]);
    }
  },
);
