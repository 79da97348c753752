/** Plain Node: `require` and `import` give the very same exports, so a program may use both. */
const assert = require("node:assert/strict");
const { it } = require("node:test");

for (const entry of ["bridgewire", "bridgewire/runtime", "bridgewire/compiler", "bridgewire/testing"]) {
  it(`${entry} is loaded once`, async () => {
    const required = { ...require(entry) };
    assert.notDeepEqual(required, {});
    assert.deepEqual(required, { ...(await import(entry)) });
  });
}

it("takes and gives a schema of the graphql that `require` loads", () => {
  const { bridgeTransform, parseBridge } = require("bridgewire");
  const { buildSchema, GraphQLSchema } = require("graphql");
  const schema = bridgeTransform(buildSchema("type Query { greeting: String }"), parseBridge("version 1.5"));
  assert.ok(schema instanceof GraphQLSchema);
});
