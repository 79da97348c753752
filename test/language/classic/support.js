import { executeBridge, parseBridge } from "bridgewire";
import { stubTools } from "../../conformance/checks.js";

/** A classic file with one bridge, `Query.q`. Its first statement is on line 2. */
export const bridgeOf = (...lines) => `bridge Query.q {\n${lines.join("\n")}\n}\n`;

/** Runs `Query.q` of a text or a document. `tools` are stubs, written as in the conformance cases. */
export async function run(file, { tools: stubs = {}, ...options } = {}) {
  const { tools, calls } = stubTools(stubs);
  const document = typeof file === "string" ? parseBridge(file) : file;
  const { data, error } = await executeBridge({ document, operation: "Query.q", tools, ...options }).catch((error) => ({
    error: error.message,
  }));
  // Forced calls may start after the result is ready.
  await new Promise((done) => setImmediate(done));
  return { data, error, calls };
}

export async function dataOf(file, options) {
  const { data, error } = await run(file, options);
  if (error) throw new Error(error);
  return data;
}
