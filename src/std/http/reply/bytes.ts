export type Bytes = Uint8Array<ArrayBuffer>;

export const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

/** A view of a typed array or an `ArrayBuffer`, or `undefined` for anything else. */
export function asBytes(value: unknown): Bytes | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer as ArrayBuffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

export function concat(chunks: readonly Bytes[]): Bytes {
  if (chunks.length === 1) return chunks[0]!;
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** Few enough to pass as the arguments of one call. */
const SLICE = 8192;

export function base64(bytes: Bytes): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += SLICE) {
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + SLICE)) as string;
  }
  return btoa(binary);
}

/** In hexadecimal. */
export async function sha256(chunks: readonly Bytes[]): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", concat(chunks)));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
