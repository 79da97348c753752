/** Base64 with only what every JavaScript platform has. */
import { base64, utf8, type Bytes } from "../http/reply/bytes.js";

export const textToBase64 = (text: string): string => base64(utf8(text));

/** Takes the URL-safe alphabet too, with or without padding. Gives `undefined` for what is not base64. */
export function bytesFromBase64(encoded: string): Bytes | undefined {
  try {
    const binary = atob(encoded.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
    return bytes;
  } catch {
    return undefined;
  }
}

/** Gives `undefined` unless it is the base64 of UTF-8. */
export function textFromBase64(encoded: string): string | undefined {
  const bytes = bytesFromBase64(encoded);
  try {
    return bytes && new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
