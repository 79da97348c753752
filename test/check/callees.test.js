import { checkBridge } from "bridgewire";
import { expect, it } from "vitest";
import { documentOf, echo } from "../support/engines.js";

it.each([
  ["with echo as api  output <- api(a: 1)", 'A handle cannot be called. Call its tool, "echo".'],
  ["alias found <- echo()  output <- found()", '"found" is a value, which cannot be called'],
  ["output <- input.rows[] as row => row.name.trim()", '"row" is a value, which cannot be called and has no methods'],
])("the check explains why the call in %j finds no tool", (body, advice) => {
  const findings = checkBridge(documentOf(`bridge Query.q { ${body} }`), { tools: { echo } });
  expect(findings.map(({ message }) => message)).toContainEqual(expect.stringContaining(advice));
});
