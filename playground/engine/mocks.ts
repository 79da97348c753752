/** Reads the mocks: YAML in which each key is a route, and its value a reply or a list of replies. */
import { isNode, isScalar, isMap, parseDocument } from "yaml";
import { isRecord } from "../../src/support/keys.js";
import { messageOf, type Problem } from "../texts.js";

const LONGEST_DELAY_MS = 60_000;
const WITHOUT_BODY = [204, 205, 304];
const ROUTE = /^([A-Z]+) +(https?:\/\/[^/?\s]+)?(\/[^?\s]*)(\?\S*)?$/;

export interface Route {
  method: string;
  /** Absent if any host will do. */
  origin?: string;
  /** Decoded. One such as `{id}` stands for any. */
  segments: string[];
  /** The parameters that a request must have. It may have others. */
  query: URLSearchParams;
  /** Given in turn, and the last from then on. */
  replies: Reply[];
}

export interface Reply {
  status: number;
  delay: number;
  headers: Headers;
  body: unknown;
}

export function readMocks(text: string, problems: Problem[]): Route[] {
  const report = (message: string, [from = 0, to = 0]: readonly number[] = []): void =>
    void problems.push({ text: "mocks", severity: "error", message, from, to });
  // An id of twenty digits must reach the engine as it was written.
  const document = parseDocument(text, { intAsBigInt: true, prettyErrors: false });
  const { contents, errors } = document;
  for (const { message, pos } of errors) report(message, pos);
  if (errors.length > 0 || contents === null) return [];
  if (!isMap(contents)) return (report('Expected routes, such as "GET /posts/1:".', contents.range), []);

  return contents.items.flatMap(({ key, value }) => {
    try {
      const given: unknown = isNode(value) ? value.toJS(document) : null;
      const replies = (Array.isArray(given) && given.length > 0 ? given : [given ?? {}]).map(replyOf);
      return { ...routeOf(isScalar(key) ? String(key.value) : ""), replies };
    } catch (error) {
      return (report(messageOf(error), key.range), []);
    }
  });
}

function routeOf(text: string): Omit<Route, "replies"> {
  const [, method, origin, path = "", search] = ROUTE.exec(text) ?? [];
  if (method === undefined) throw new Error('A route is a method and a path, such as "GET /posts/1".');
  return {
    method,
    origin: origin && new URL(origin).origin,
    segments: segmentsOf(path),
    query: new URLSearchParams(search),
  };
}

export function segmentsOf(path: string): string[] {
  return path.split("/").map((segment) => {
    try {
      return decodeURIComponent(segment);
    } catch {
      return segment;
    }
  });
}

function replyOf(given: unknown): Reply {
  const keys = '"status", "delay", "headers" and "body"';
  if (!isRecord(given)) throw new Error(`A reply is an object with any of ${keys}.`);
  const { status = 200n, delay = 0n, headers = {}, body, ...others } = given;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) throw new Error(`A reply has no "${unknown}". It may have ${keys}.`);
  if (typeof status !== "bigint" || status < 200 || status > 599) throw new Error('"status" must be from 200 to 599.');
  if (typeof delay !== "bigint" || delay < 0 || delay > LONGEST_DELAY_MS)
    throw new Error('"delay" must be a whole number of milliseconds, up to 60,000.');
  if (!isRecord(headers) || Object.values(headers).some((value) => typeof value === "object"))
    throw new Error('"headers" must be an object of texts.');
  if (body !== undefined && WITHOUT_BODY.includes(Number(status)))
    throw new Error(`A reply with the status ${String(status)} has no body.`);
  // An alias can make a body contain itself, and YAML has numbers that JSON lacks.
  jsonOf(body, (text) => text);
  return {
    status: Number(status),
    delay: Number(delay),
    headers: new Headers(headers as Record<string, string>),
    body,
  };
}

/** As `JSON.stringify`, but it writes whole numbers of any size, and passes each string through `fill`. */
export function jsonOf(value: unknown, fill: (text: string) => string, holders: unknown[] = []): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`JSON has no number ${value}.`);
  if (typeof value !== "object" || value === null)
    return JSON.stringify(typeof value === "string" ? fill(value) : value);
  if (holders.includes(value)) throw new Error("A body cannot contain itself.");
  const inner = (member: unknown): string => jsonOf(member, fill, [...holders, value]);
  if (Array.isArray(value)) return `[${value.map(inner).join(",")}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${inner(member)}`);
  return `{${members.join(",")}}`;
}
