import type { Input } from "../../builtin.js";
import { refuse } from "../errors.js";
import { asBytes, concat, sha256, utf8, type Bytes } from "../reply/bytes.js";
import { loadFile, mayBeFile } from "./files.js";
import { jsonOf, textOf, type Pair } from "./values.js";

export class JsonPart {
  constructor(readonly text: string) {}
}

/** For `std.rest`: an object is one part, and a list has a part for each of its items. */
export function withJsonParts(members: Input): Input {
  const convert = (name: string, value: unknown): unknown => {
    if (value == null || mayBeFile(value) || textOf(value, name) !== undefined) return value;
    if (holdsFile(value)) refuse(`"${name}" is sent as JSON, so a file in it must be a member of "body" by itself`);
    return new JsonPart(jsonOf(value, name));
  };
  return Object.fromEntries(
    Object.entries(members).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.map((item) => convert(name, item)) : convert(name, value),
    ]),
  );
}

/** Bytes don't count, since JSON has them in base64. */
function holdsFile(value: unknown): boolean {
  if (typeof value !== "object" || value === null || asBytes(value)) return false;
  return mayBeFile(value) || Object.values(value).some(holdsFile);
}

/**
 * RFC 7578. Not left to `fetch`: its random boundary would give equal calls different cache keys, and it
 * doesn't know Yoga's files. The boundary is a hash of the parts, so no part can be made to contain it.
 */
export async function multipartOf(pairs: readonly Pair[]): Promise<{ type: string; content: Bytes }> {
  const parts = await Promise.all(pairs.map(partOf));
  const boundary = await sha256(parts);
  const framed = parts.flatMap((part) => [utf8(`--${boundary}\r\n`), part, utf8("\r\n")]);
  return {
    type: `multipart/form-data; boundary=${boundary}`,
    content: concat([...framed, utf8(`--${boundary}--\r\n`)]),
  };
}

async function partOf([name, value]: Pair): Promise<Bytes> {
  const head = `Content-Disposition: form-data; name="${quotable(name)}"`;
  if (typeof value === "string") return utf8(`${head}\r\n\r\n${value}`);
  if (value instanceof JsonPart) return utf8(`${head}\r\nContent-Type: application/json\r\n\r\n${value.text}`);
  const file = await loadFile(value, name);
  return concat([
    utf8(`${head}; filename="${quotable(file.name)}"\r\nContent-Type: ${file.type}\r\n\r\n`),
    file.content,
  ]);
}

/** As browsers do it, and a backslash too, which some servers read as an escape. */
function quotable(text: string): string {
  return text.replace(/["\\\r\n]/g, encodeURIComponent);
}
