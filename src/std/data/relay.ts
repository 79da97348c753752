/** Global ids and connections that equal those of the `graphql-relay` package, also for a cursor or id that is wrong. */
import { withCode } from "../../runtime/errors.js";
import { isText, TEXT, type SettingRule } from "../http/rules.js";
import { textFromBase64, textToBase64 } from "./base64.js";
import { dataTool, INTEGER, LIST } from "./data-tool.js";

export interface ConnectionArguments {
  first?: number | null;
  after?: string | null;
  last?: number | null;
  before?: string | null;
}

export interface Edge {
  cursor: string;
  node: unknown;
}

export interface Connection {
  edges: Edge[];
  pageInfo: { startCursor: string | null; endCursor: string | null; hasPreviousPage: boolean; hasNextPage: boolean };
}

export function connectionOf(edges: Edge[], hasPreviousPage: boolean, hasNextPage: boolean): Connection {
  const [startCursor, endCursor] = [edges[0]?.cursor ?? null, edges.at(-1)?.cursor ?? null];
  return { edges, pageInfo: { startCursor, endCursor, hasPreviousPage, hasNextPage } };
}

/** The client's mistake. It has the shape of a refusal by a tool's `input` schema. */
export function invalidArgument(key: keyof ConnectionArguments, problem: string): Error {
  const message = `"${key}" ${problem}.`;
  const error = Object.assign(new Error(message), { issues: [{ path: [key], message }], forClient: { message } });
  return withCode(error, "INPUT_VALIDATION_ERROR");
}

const CURSOR_PREFIX = "arrayconnection:";
const ID: SettingRule = [
  "a string or a whole number",
  (id) => isText(id) || Number.isInteger(id) || typeof id === "bigint",
];

/** Only padded base64 of the standard alphabet counts. Anything else reads as the empty string. */
function decoded(text: string): string {
  return (text.length % 4 === 0 && !/[^A-Za-z\d+/=]/.test(text) && textFromBase64(text)) || "";
}

function indexOf(cursor: string | null | undefined, otherwise: number): number {
  const index = Number.parseInt(decoded(cursor ?? "").slice(CURSOR_PREFIX.length), 10);
  return Number.isNaN(index) ? otherwise : index;
}

function connection({ in: list, first, after, last, before }: ConnectionArguments & { in: unknown[] }): Connection {
  if (first != null && first < 0) throw invalidArgument("first", "must not be negative");
  if (last != null && last < 0) throw invalidArgument("last", "must not be negative");
  const isInList = (index: number): boolean => index >= 0 && index < list.length;
  const [afterIndex, beforeIndex] = [indexOf(after, -1), indexOf(before, list.length)];
  let start = isInList(afterIndex) ? afterIndex + 1 : 0;
  let end = isInList(beforeIndex) ? beforeIndex : list.length;
  if (first != null) end = Math.min(end, start + first);
  if (last != null) start = Math.max(start, end - last);
  const edges = list
    .slice(start, end)
    .map((node, index) => ({ cursor: textToBase64(`${CURSOR_PREFIX}${start + index}`), node }));
  return connectionOf(edges, last != null && start > afterIndex + 1, first != null && end < beforeIndex);
}

function fromGlobalId(input: { in: string }): { type: string; id: string } {
  const text = decoded(input.in);
  const colon = text.indexOf(":");
  return { type: text.slice(0, Math.max(colon, 0)), id: text.slice(colon + 1) };
}

export const relay = {
  toGlobalId: dataTool(
    { name: "relay.toGlobalId", rules: { type: TEXT, id: ID }, required: ["type"], subject: "id" },
    ({ type, id }: { type: string; id: string | number | bigint }) => textToBase64(`${type}:${id}`),
  ),
  fromGlobalId: dataTool({ name: "relay.fromGlobalId", rules: { in: TEXT } }, fromGlobalId),
  connection: dataTool(
    { name: "relay.connection", rules: { in: LIST, first: INTEGER, after: TEXT, last: INTEGER, before: TEXT } },
    connection,
  ),
};
