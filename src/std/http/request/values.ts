/** How a value is written in a query, a form, a header or JSON. */
import { isRecord } from "../../../support/keys.js";
import { percentEncode } from "../../../support/percent-encode.js";
import type { Input } from "../../builtin.js";
import { asBytes, base64 } from "../reply/bytes.js";
import { refuse } from "../errors.js";
import { isFile, isPromise } from "./files.js";
import type { ArrayStyle, ArrayStyles } from "../settings.js";

/** The value as a scalar, a list or a record. Whatever would be sent as `{}` or `[object Map]` is refused. */
function plain(value: unknown, name: string, mayConvert = true): unknown {
  if (typeof value === "function" || typeof value === "symbol") refuse(`"${name}" is a ${typeof value}`);
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const bytes = asBytes(value);
  if (bytes) return base64(bytes);
  if (value instanceof Date && Number.isNaN(value.getTime())) refuse(`"${name}" is an invalid date`);
  // A Date gives its ISO text and a URL its href. As in JSON, what `toJSON` gives is not converted again.
  if (mayConvert && "toJSON" in value && typeof value.toJSON === "function") {
    return plain((value.toJSON as () => unknown)(), name, false);
  }
  checkMembers(value, name);
  return value;
}

/** Refuses an object whose content is not in its own members, since those are all that would be sent. */
export function checkMembers(value: object, name: string): void {
  if (isFile(value)) refuse(`"${name}" is a file, which needs the content type multipart/form-data`);
  if (isPromise(value))
    refuse(`"${name}" is a promise; if it is an upload, it needs the content type multipart/form-data`);
  if (Symbol.asyncIterator in value) refuse(`"${name}" is a stream, which cannot be sent`);
  if (Symbol.iterator in value || hidesContent(value)) refuse(`"${name}" must be a plain object or a list`);
}

/** True of a `RegExp`, or of a class whose fields are all private. An instance of a class with no methods is only data. */
function hidesContent(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  // Not a comparison with `Object.prototype`, of which a test runner's sandbox has a second one.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return false;
  return value instanceof Error || (Object.keys(value).length === 0 && Reflect.ownKeys(prototype).length > 1);
}

/** The text of a scalar, or `undefined` for null, a list or a record. */
export function textOf(value: unknown, name: string): string | undefined {
  const scalar = plain(value, name) as string | number | bigint | boolean | object | null | undefined;
  return scalar === undefined || typeof scalar === "object" ? undefined : String(scalar);
}

/** `JSON.stringify`, but a `bigint` is a number with all its digits. */
export function jsonOf(value: unknown, name: string): string {
  const data = plain(value, name);
  if (typeof data === "bigint") return String(data);
  if (typeof data !== "object" || data === null) return JSON.stringify(data ?? null);
  if (Array.isArray(data)) return `[${Array.from(data, (item) => jsonOf(item, name)).join()}]`;
  const members = Object.entries(data).filter(([, member]) => member !== undefined);
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${jsonOf(member, key)}`).join()}}`;
}

/** A name and its value in a query or a form. Only a multipart form has values that are files. */
export type Pair = [name: string, value: unknown];

export interface PairFormat {
  arrays: ArrayStyles;
  /** Applied to each key and text, and not to the brackets and commas between them. */
  escape: (text: string) => string;
  /** Whether a value stays as it is. */
  isFile?: (value: unknown) => boolean;
}

export function pairsOf(fields: Input, { arrays: styles, escape, isFile }: PairFormat): Pair[] {
  const pairs: Pair[] = [];
  let arrays: ArrayStyle;
  const add = (name: string, value: unknown): void => {
    if (value == null) return;
    if (isFile?.(value)) return void pairs.push([name, value]);
    const data = plain(value, name);
    if (Array.isArray(data)) addList(name, data);
    else if (isRecord(data)) for (const [key, member] of Object.entries(data)) add(`${name}[${escape(key)}]`, member);
    else if (data != null) pairs.push([name, escape(textOf(data, name)!)]);
  };
  const addList = (name: string, list: unknown[]): void => {
    const items = list.filter((item) => item != null);
    // Only an index shows which members belong to one item.
    const isNested = items.some((item) => !isFile?.(item) && textOf(item, name) === undefined);
    if (isNested) items.forEach((item, index) => add(`${name}[${index}]`, item));
    else if (arrays === "brackets") for (const item of items) add(`${name}[]`, item);
    else if (arrays === "repeat" || (isFile && items.some(isFile))) for (const item of items) add(name, item);
    else pairs.push([name, items.map((item) => escape(textOf(item, name)!)).join(separatorOf(arrays))]);
  };
  const separatorOf = (style: ArrayStyle): string => (style === "space" ? escape(" ") : style === "pipe" ? "|" : ",");
  for (const key of Object.keys(fields)) {
    arrays = typeof styles === "string" ? styles : ((Object.hasOwn(styles, key) ? styles[key] : null) ?? "repeat");
    add(escape(key), fields[key]);
  }
  return pairs;
}

export function queryOf(fields: Input, arrays: ArrayStyles): string {
  if (Object.keys(fields).length === 0) return "";
  return pairsOf(fields, { arrays, escape: percentEncode })
    .map(([name, text]) => `${name}=${text as string}`)
    .join("&");
}
