import { executeBridge, mergeBridgeDocuments, parseBridge, serializeBridge } from "bridgewire";
import { regressionTest } from "bridgewire/testing";
import { describe, expect, it } from "vitest";

const read = (blocks) => parseBridge(`version 1.5\n${blocks}`);
const reprinted = (document) => parseBridge(serializeBridge(document));
const tools = { fail: () => Promise.reject(new Error("failed")) };

async function run(document) {
  const options = { operation: "Query.q", input: { x: "a", a: "b" }, context: { spare: "spare" }, tools };
  return (await executeBridge({ document, ...options })).data;
}

const CATCHES = [
  ['with fail  with output as o  o <- fail."id" catch "{input.x}"', "a"],
  ['with fail  with output as o  o <- fail."@id" catch "{input.x}"', "a"],
  ['with fail  with input as i  with output as o  o <- fail."id" catch "{i[i.x]}"', "b"],
];

describe("serializeBridge", () => {
  it.each(CATCHES)("keeps the template in %s", async (body, value) => {
    const document = read(`bridge Query.q { ${body} }`);
    expect([await run(document), await run(reprinted(document))]).toEqual([value, value]);
  });

  const TOOL = "tool t from fail { on error <- context.spare }";

  it("keeps the source of an on error in a block that is printed apart from its file", async () => {
    const whole = read(`${TOOL}\nbridge Query.other <- t()`);
    const alone = reprinted({ instructions: whole.instructions.slice(0, 1) });
    expect(await run(mergeBridgeDocuments(alone, read("bridge Query.q <- t()")))).toBe("spare");
    expect(serializeBridge(whole)).not.toContain("with context");
  });

  it("gives no effect to an on error of an older file that is merged with a newer one", async () => {
    const merged = mergeBridgeDocuments(read(TOOL), read("bridge Query.q <- t()"));
    await expect(run(merged)).rejects.toThrow("failed");
    await expect(run(reprinted(merged))).rejects.toThrow("failed");
  });

  it("keeps an on error whose source an extended block declares", async () => {
    const older = read("tool base from fail { with context }\ntool t from base { on error <- context.spare }");
    expect(await run(reprinted(mergeBridgeDocuments(older, read("bridge Query.q <- t()"))))).toBe("spare");
  });
});

for (const [body] of CATCHES) {
  regressionTest(body, { bridge: `version 1.5\nbridge Query.q { ${body} }`, scenarios: {}, coverage: false });
}
