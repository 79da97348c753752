import { makeExecutableSchema } from "@graphql-tools/schema";
import { bridgeTransform, parseBridge } from "bridgewire";
import { graphql } from "graphql";
import { vi } from "vitest";

/** A bridge in which `i` is the input and `o` the output. */
export const bridgeOf = (operation, body) =>
  `bridge ${operation} {\n  with input as i  with output as o\n  ${body}\n}\n`;

/** Tests part their statements by two spaces. One that starts with a dot needs a line of its own. */
export const documentOf = (blocks) =>
  parseBridge(`version 1.5\n${blocks.replaceAll("  .", "\n  .")}`, { filename: "shop.bridge" });

export function schemaOf(typeDefs, blocks, { resolvers, ...options } = {}) {
  const schema = makeExecutableSchema({ typeDefs, resolvers });
  return bridgeTransform(schema, typeof blocks === "string" ? documentOf(blocks) : blocks, {
    check: "off",
    ...options,
  });
}

/** Gives a function that runs a query. Its result has each error as `"path code: message"`. */
export function serve(...definition) {
  const schema = schemaOf(...definition);
  return async (source, options) => summaryOf(await graphql({ schema, source, ...options }));
}

export function summaryOf({ errors, ...rest }) {
  const describe = ({ path = [], extensions, message }) => `${path.join(".")} ${extensions?.code}: ${message}`;
  return errors ? { ...rest, errors: errors.map(describe) } : rest;
}

export const spy = (answer, metadata) => Object.assign(vi.fn(answer), { bridge: metadata });
export const returning = (value) => spy(async () => value);
export const failing = (thrown) => spy(() => Promise.reject(thrown));
export const echoing = () => spy(async (input) => input);
export const batching = (answer = (input) => input) => spy(async (inputs) => inputs.map(answer), { batch: true });
export const inputsOf = (tool) => tool.mock.calls.map(([input]) => input);

export const nextTurn = () => new Promise(setImmediate);

/** A promise that the test settles by calling `open`. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}
