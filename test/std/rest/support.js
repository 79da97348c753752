import { createHttpCall, executeBridge, parseBridge } from "bridgewire";

export { failureOf, jsonStore, until, upstream } from "../http/upstream.js";

/** Runs `bridge Query.q <- expression`, in which `api` is a `std.rest` on `baseUrl`. Gives the whole result. */
export function execute(baseUrl, expression, { operation = "Query.q", ...options } = {}) {
  const document = parseBridge(`version 1.5
    tool api from std.rest { .baseUrl = "${baseUrl}" }
    bridge ${operation} <- ${expression}`);
  return executeBridge({ document, operation, ...options });
}

export const run = async (...call) => (await execute(...call)).data;

/** Tools with a cache, tokens and limits of their own. */
export const ownClient = (...settings) => ({ "std.httpCall": createHttpCall(...settings) });
