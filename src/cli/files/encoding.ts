/** Bytes to text and back. What a file marks is followed; what would take a guess is refused. */
import { isUtf8 } from "node:buffer";
import { Source } from "../../language/source.js";
import { faultAt, Faults } from "../faults.js";

export interface Encoding {
  charset: "utf-8" | "utf-16le" | "utf-16be";
  hasMark: boolean;
}

const MARK = "\uFEFF";
const CURE = "Save it as UTF-8.";

/** Without a mark, this many bytes decide whether a file is UTF-16. */
const SAMPLE_BYTES = 4096;

export function decode(bytes: Buffer, path: string): { text: string; encoding: Encoding } {
  const charset = charsetOf(bytes);
  const decoded = new TextDecoder(charset, { ignoreBOM: true }).decode(bytes);
  const hasMark = decoded.startsWith(MARK);
  const text = hasMark ? decoded.slice(1) : decoded;
  const refusal = (message: string, offset: number): Faults =>
    new Faults([faultAt("encoding-error", message, { path, text }, new Source(text).locate(offset, offset + 1))]);

  if (text.includes("\0")) {
    throw refusal(`The file holds a zero byte, so it is UTF-32 or not text at all. ${CURE}`, text.indexOf("\0"));
  }
  const encoding = { charset, hasMark };
  if (charset === "utf-8" ? isUtf8(bytes) : encode(text, encoding).equals(bytes)) return { text, encoding };

  const [offset, byte] = firstMisread(bytes, text, encoding);
  if (charset !== "utf-8") throw refusal(`The file is UTF-16, but is damaged or cut short here. ${CURE}`, offset);
  const cause = `The byte 0x${byte.toString(16).toUpperCase()} is not UTF-8`;
  throw refusal(`${cause}: the file seems to be in a legacy code page, such as Windows-1252. ${CURE}`, offset);
}

export function encode(text: string, { charset, hasMark }: Encoding): Buffer {
  const bytes = Buffer.from(hasMark ? MARK + text : text, charset === "utf-8" ? "utf8" : "utf16le");
  return charset === "utf-16be" ? bytes.swap16() : bytes;
}

function charsetOf(bytes: Buffer): Encoding["charset"] {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // All three languages have an ASCII syntax, and UTF-16 pads ASCII with zero bytes, which UTF-8 text never has.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zerosAt = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 50) return "utf-8";
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Not just the first U+FFFD, since a file may hold real ones. */
function firstMisread(bytes: Buffer, text: string, encoding: Encoding): [offset: number, byte: number] {
  const replacement = encode("\uFFFD", { ...encoding, hasMark: false });
  let offset = 0;
  let position = encode("", encoding).length;
  for (const part of text.split("\uFFFD")) {
    offset += part.length;
    position += encode(part, { ...encoding, hasMark: false }).length;
    if (!replacement.equals(bytes.subarray(position, position + replacement.length))) break;
    offset += 1;
    position += replacement.length;
  }
  return [offset, bytes[position] ?? 0];
}
