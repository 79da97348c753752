import { expect, it } from "vitest";
import { importExample } from "../../support/docs.js";
import { asUser, codesOf, yogaClient } from "./support.js";

const before = `
  import { parseBridge } from "bridgewire";
  import { buildSchema } from "graphql";
  const existingSchema = buildSchema("type Query { status: String, account(id: ID): Account } type Account { balance: Int }");
  const document = parseBridge(\`version 1.5
    bridge Query.account { with bank  with output as o  o <- bank }\`);
  const tools = { bank: async () => ({ ownerId: "ada", balance: 5 }) };`;

it("the manual's example shows a balance to its owner and to auditors only", async () => {
  const { schema } = await importExample("docs/guards.md", "guards", { before, after: "export { schema };" });
  const ask = (user, id = 1) => yogaClient(schema)(`{ status account(id: "${id}") { balance } }`, asUser(user));
  for (const user of [{ id: "ada" }, { id: "bob", roles: ["auditor"] }]) {
    expect(await ask(user)).toEqual({ data: { status: null, account: { balance: 5 } } });
  }
  expect(codesOf(await ask({ id: "bob" }))).toEqual(["account.balance: AUTH_DENIED"]);
  expect(codesOf(await ask(undefined))).toEqual(["account: AUTH_DENIED"]);
  expect(codesOf(await ask({ id: "ada" }, "x"))).toEqual(["account: INPUT_VALIDATION_ERROR"]);
});
