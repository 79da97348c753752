/** Imports a small document with the command, and serves the result in front of a recording upstream. */
import { readdirSync } from "node:fs";
import { bridgeTransform, parseBridge } from "bridgewire";
import { buildSchema, graphql, printType } from "graphql";
import { expect } from "vitest";
import { listen } from "../../support/servers.js";
import { project } from "../support.js";

export const [string, integer, boolean] = ["string", "integer", "boolean"].map((type) => ({ type }));
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const list = (items) => ({ type: "array", items });
export const object = (properties, required) => ({ type: "object", properties, required });
export const content = (schema, type = "application/json") => ({ content: { [type]: { schema } } });
export const gives = (schema, type) => ({ responses: { 200: content(schema, type) } });
export const parameter = (place, name, schema = string, rest = {}) => ({ in: place, name, schema, ...rest });

export const openapi = (paths, schemas = {}, { components, ...rest } = {}) => ({
  openapi: "3.1.0",
  info: { title: "Shop", version: "1" },
  paths,
  components: { schemas, ...components },
  ...rest,
});

/** One query, `thing`, that gives `schema`. */
export const giving = (schema, schemas) =>
  openapi({ "/thing": { get: { operationId: "thing", ...gives(schema) } } }, schemas);

/** Whatever is imported must pass the check and the formatter, with nothing to say. */
export async function imported(document, ...flags) {
  const folder = project({ "api.json": JSON.stringify(document) });
  const result = await folder.run(["import", "openapi", "api.json", "--out", "out", ...flags]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
  expect(await folder.run("check out --schema out")).toEqual({ status: 0, stdout: "", stderr: "No findings.\n" });
  expect(await folder.run("fmt out --check")).toEqual({ status: 0, stdout: "", stderr: "" });
  const schema = buildSchema(folder.read("out/schema.graphql"));
  const files = readdirSync(folder.path("out")).filter((name) => name.endsWith(".bridge"));
  const wiring = files.map((name) => folder.read(`out/${name}`).replace("version 1.5\n", "")).join("");
  const gateway = bridgeTransform(schema, parseBridge(`version 1.5\n${wiring}`), { logger: false });

  /** `reply` is the upstream's JSON, or a function of the request's URL and the response that gives it. */
  const ask = async (source, reply = {}, { env, variables } = {}) => {
    const requests = [];
    const origin = await listen(async (request, response) => {
      const { method, url, headers } = request;
      requests.push({ method, url, headers, body: Buffer.concat(await request.toArray()).toString() });
      const data = typeof reply === "function" ? reply(new URL(url, origin), response) : reply;
      if (!response.writableEnded) response.setHeader("content-type", "application/json").end(JSON.stringify(data));
    });
    const contextValue = { env: { API_URL: origin, API_TOKEN_URL: `${origin}/token`, ...env } };
    const { data, errors } = await graphql({ schema: gateway, source, contextValue, variableValues: variables });
    return { data, errors: errors?.map(({ message }) => message), requests, request: requests[0] };
  };
  const type = (name) => printType(schema.getType(name)).replace(/\s+/g, " ");
  return { ...folder, summary: result.stdout, schema, files, wiring, ask, type };
}
