import { concat, sha256, utf8, type Bytes } from "../reply/bytes.js";
import { loadFile } from "./files.js";
import type { Pair } from "./values.js";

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
