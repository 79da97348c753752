/** Turns a reply's bytes into text: decoded if they are text, and in base64 if not. */
import { base64, type Bytes } from "./bytes.js";

export interface ReplyContent {
  text: string;
  isBase64: boolean;
  /** The bytes that `text` was decoded from. Present only if the request asked to keep them. */
  base64?: string;
}

export const JSON_TYPE = /^[^;]*[/+]json\s*(?:;|$)/i;
const TEXT_TYPE = /^text\/|^[^;]*[/+](?:json|xml|yaml|javascript|x-www-form-urlencoded)\s*(?:;|$)/i;
const BINARY_TYPE = /^(?:image|audio|video|font)\/|^[^;]*(?:octet-stream|pdf|zip|protobuf|msgpack|cbor|wasm)/i;
const CHARSET = /;\s*charset\s*=\s*"?([^\s";]+)/i;
// eslint-disable-next-line no-control-regex -- They are what tells binary content from text.
const CONTROL_CHARACTER = /[\0-\x08\x0e-\x1a]/;

let lenientUtf8: InstanceType<typeof TextDecoder> | undefined;

export function contentOf(bytes: Bytes, type: string): ReplyContent {
  const charset = CHARSET.exec(type)?.[1];
  const isText = TEXT_TYPE.test(type) || (charset !== undefined && !BINARY_TYPE.test(type));
  const text = isText ? decode(bytes, charsetMarkedIn(bytes) ?? charset) : sniff(bytes, type);
  return { text: text ?? base64(bytes), isBase64: text === undefined };
}

function decode(bytes: Bytes, charset: string | undefined): string {
  if (charset === undefined || /^utf-?8$/i.test(charset)) return (lenientUtf8 ??= new TextDecoder()).decode(bytes);
  try {
    // As a stream, because in one piece some versions of Node decode windows-1252 without its "€" and quotes.
    const decoder = new TextDecoder(charset);
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return decode(bytes, undefined);
  }
}

/** A byte-order mark outranks the header. The decoder drops it. */
function charsetMarkedIn(bytes: Bytes): string | undefined {
  const start = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  if (start === 0xfffe) return "utf-16le";
  if (start === 0xfeff) return "utf-16be";
  return start === 0xefbb && bytes[2] === 0xbf ? "utf-8" : undefined;
}

/** The text of content whose type doesn't call it text. File stores serve JSON as `application/octet-stream`. */
function sniff(bytes: Bytes, type: string): string | undefined {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    if (BINARY_TYPE.test(type)) JSON.parse(text);
    return CONTROL_CHARACTER.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}
