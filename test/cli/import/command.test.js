import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { listen } from "../../support/servers.js";
import { project } from "../support.js";
import { gives, giving, imported, object, openapi, ref, string } from "./support.js";

const SHOP = openapi(
  {
    "/orders": { get: { operationId: "list", tags: ["Orders"], ...gives(ref("Order")) }, trace: {} },
    "/orders/{id}": { delete: { tags: ["Orders"] } },
    "/users": { get: { operationId: "list", tags: ["Users"], summary: "Grüße", ...gives({}) } },
  },
  { Order: object({ order_id: string }) },
);
const IMPORT = "import openapi api.yaml --out out";
const contentsOf = ({ path, read }, folder = "out") =>
  Object.fromEntries(readdirSync(path(folder)).map((name) => [name, read(`${folder}/${name}`)]));

describe("bridgewire import openapi", () => {
  it("writes a file for each tag, and says what it left out and what to run next", async () => {
    const { summary, read, files } = await imported(SHOP);
    expect(files).toEqual(["api.bridge", "orders.bridge", "users.bridge"]);
    expect(read("out/orders.bridge")).toBe(`version 1.5

bridge Query.ordersList <- api(get: "/orders")

bridge Mutation.deleteOrdersById <- api(delete: "/orders/{input.id}", reply: "none")
`);
    expect(JSON.parse(read("out/bridgewire.json"))).toEqual({
      files: ["."],
      schema: "schema.graphql",
      env: ["API_URL"],
      openapi: { api: "../api.json" },
    });
    expect(summary).toContain(
      "Left out:\n  TRACE /orders: std.rest doesn't send TRACE.\n\nWrote 2 queries, 1 mutation and 1 type",
    );
    expect(summary).toMatch(/Next:\n {2}cd out && API_URL=URL npx bridgewire serve\n$/);
  });

  it("gives a folder in which serve needs no arguments", async () => {
    const API_URL = await listen((_, response) => response.end('{"order_id":"7"}'));
    const folder = project({ "api.yaml": stringify(SHOP) });
    await folder.run("import openapi api.yaml --out .");
    const [url] = await folder.start("serve --port 0", { env: { API_URL } }).waitFor("stdout", /http:\S+/);
    const response = await fetch(`${url}?query={ordersList{orderId}}`);
    expect(await response.json()).toEqual({ data: { ordersList: { orderId: "7" } } });
  });

  it("gives the same files however the document was saved", async () => {
    const yaml = stringify(SHOP);
    const savings = [
      JSON.stringify(SHOP),
      `\uFEFF${yaml.replaceAll("\n", "\r\n")}`,
      Buffer.from(`\uFEFF${yaml}`, "utf16le"),
    ];
    const folders = [yaml, ...savings].map((saved) => project({ "api.yaml": saved }));
    for (const folder of folders) await folder.run(IMPORT);
    for (const folder of folders.slice(1)) expect(contentsOf(folder)).toEqual(contentsOf(folders[0]));
  });

  it.each([
    [["--include", "users"], ["list"]],
    [["--include", "/orders", "--exclude", "DELETE *"], ["list"]],
    [
      ["--exclude", "list"],
      ["apiName", "deleteOrdersById"],
    ],
  ])("chooses operations with %j", async (flags, names) => {
    const { schema } = await imported(SHOP, ...flags);
    expect(Object.keys({ ...schema.getQueryType().getFields(), ...schema.getMutationType()?.getFields() })).toEqual(
      names,
    );
  });

  it("lets two named APIs share a gateway", async () => {
    const folder = project({ "api.yaml": stringify(SHOP) });
    for (const name of ["shop", "mail"]) await folder.run(`import openapi api.yaml --out ${name} --name ${name}`);
    expect(await folder.run("check shop mail --schema shop --schema mail")).toMatchObject({ status: 0, stdout: "" });
    expect(folder.read("shop/shop.bridge")).toMatch(/context\.env\.SHOP_URL[^]*\nrename ShopOrder as snake_case\n/);
  });

  it("overwrites nothing without --force, and nothing at all if it can't write everything", async () => {
    const folder = project({ "api.yaml": stringify(SHOP), "out/schema.graphql": "mine" });
    expect(await folder.run(IMPORT)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("out already has schema.graphql."),
    });
    folder.write("out/users.bridge/in-the-way", "");
    expect((await folder.run(`${IMPORT} --force`)).stderr).toBe(
      "error: Cannot write out/users.bridge: it is a folder.\n",
    );
    expect([readdirSync(folder.path("out")), folder.read("out/schema.graphql")]).toEqual([
      ["schema.graphql", "users.bridge"],
      "mine",
    ]);
    expect((await folder.run(`${IMPORT} --force --exclude Users`)).status).toBe(0);
    expect(folder.read("out/schema.graphql")).toContain("type Order");
  });

  it("follows $refs to files beside or below the document, and to no others", async () => {
    const thing = object({
      near: { $ref: "parts/pet.yaml" },
      above: { $ref: "../secret.yaml" },
      linked: { $ref: "link.yaml" },
    });
    const folder = project({
      "spec/api.yaml": stringify(giving(thing, { Owner: object({ name: string }) })),
      "spec/parts/pet.yaml": stringify(object({ owner: { $ref: "../api.yaml#/components/schemas/Owner" } })),
      "secret.yaml": stringify(object({ secret: string })),
    });
    symlinkSync("../secret.yaml", folder.path("spec/link.yaml"));
    const { stdout } = await folder.run("import openapi spec/api.yaml --out out");
    expect(stdout.match(/outside the document's folder/g)).toHaveLength(2);
    expect(folder.read("out/schema.graphql")).toMatch(
      /type Pet {\s+owner: Owner\s[^]*near: Pet\s+above: JSON\s+linked: JSON/,
    );
  });

  const doubling = (line) => Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} ${line(`*a${n}`)}`).join("\n");
  // Each set of these schemas is a type of its own, once the options of a choice are merged.
  const subsets = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [
      `S${n}`,
      n === 0
        ? object({ a: { anyOf: [ref("S0"), ref("S1")] }, b: ref("S0") })
        : object({ a: ref(`S${(n % 39) + 1}`), b: ref(`S${(n % 39) + 1}`) }),
    ]),
  );

  it.each([
    ["a $ref that leads to itself", stringify(giving(ref("A"), { A: ref("B"), B: ref("A") })), "leads back to itself"],
    [
      "a parameter that does",
      stringify(openapi({ "/a": { get: { parameters: [{ $ref: "#/paths/~1a/get/parameters/0" }] } } })),
      "leads back to itself",
    ],
    ["choices that multiply", JSON.stringify(giving(ref("S0"), subsets)), "too many combinations"],
    [
      "aliases that multiply",
      `a0: &a0 [1]\n${doubling((alias) => `[${alias}, ${alias}]`)}`,
      "The aliases expand to more than",
    ],
    [
      "merges that multiply",
      `a0: &a0 { a: 1 }\n${doubling((alias) => `{ <<: [${alias}, ${alias}] }`)}`,
      "The aliases expand to more than",
    ],
    ["an alias inside its anchor", "paths: &a\n  /a: *a", "api.yaml:2:7: error: The alias *a is inside its own anchor"],
    ["broken YAML", "paths: {\n  a: [", "api.yaml:2:"],
    ["another kind of file", "name: shop", "api.yaml: This is not an OpenAPI document"],
    ["a document with no operations", "openapi: 3.1.0", "api.yaml has no operation to import."],
  ])("refuses %s, and leaves no folder", async (_, text, message) => {
    const folder = project({ "api.yaml": text });
    expect(await folder.run(IMPORT)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(existsSync(folder.path("out"))).toBe(false);
  });

  it.each([
    ["import api.yaml --out out", "Name the format and one document"],
    [`${IMPORT} --include Order`, '--include Order matches no tag, path or operation. Did you mean "Orders"'],
    [`${IMPORT} --name input`, `--name can't be "input"`],
    ["import openapi https://shop.invalid/api.yaml --out out", "Nothing is fetched."],
  ])("takes %j for misuse", async (line, message) => {
    const result = await project({ "api.yaml": stringify(SHOP) }).run(line);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
