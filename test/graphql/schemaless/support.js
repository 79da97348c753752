import { executeQuery, parseBridge } from "bridgewire";

/** A function that runs queries against this wiring, and gives the result as a client would get it in JSON. */
export function queryRunner(wiring, tools = {}, shared = {}) {
  const document = parseBridge(`version 1.5\n${wiring}`);
  return async (query, options) =>
    JSON.parse(JSON.stringify(await executeQuery({ document, query, tools, ...shared, ...options })));
}

/** `Query.value` passes `value` through. */
export function passing(value) {
  return queryRunner(`bridge Query.value { with source  with output as o  o <- source }`, { source: () => value });
}

export function faultsOf({ errors }) {
  return errors.map(({ path, extensions }) => [path?.join("."), extensions.code]);
}
