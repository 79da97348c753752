/**
 * The texts as a link's fragment, which browsers send to no server: "#1." and then their JSON, deflated, in base64url.
 * The deflated form ends with a checksum, so a link that was cut or mistyped never opens as other texts.
 */
import { isRecord } from "../src/support/keys.js";
import { TEXT_NAMES, type Texts } from "./texts.js";

const FORMAT = 1;
const MOST_BYTES = 1_000_000;
const DAMAGED = "This link is damaged: perhaps a part of it was lost when it was copied.";

export async function fragmentOf(texts: Texts): Promise<string> {
  const json = new Blob([JSON.stringify(texts)]);
  if (json.size > MOST_BYTES) throw new Error("These texts are too long for a link, which holds 1 MB.");
  const deflated = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(deflated), (byte) => String.fromCharCode(byte)).join(""));
  return `#${FORMAT}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Rejects with a message for the user. */
export async function textsOf(fragment: string): Promise<Texts> {
  const [, format, base64] = /^#(\d+)\.([\w-]+)$/.exec(fragment) ?? [];
  if (base64 === undefined) throw new Error(DAMAGED);
  if (Number(format) > FORMAT) throw new Error("This link was made by a newer playground.");
  const value = await inflated(base64).catch(() => Promise.reject(new Error(DAMAGED)));
  if (value === undefined) throw new Error("This link holds more than 1 MB of text, which is the limit.");
  if (!isRecord(value) || TEXT_NAMES.some((name) => typeof value[name] !== "string")) throw new Error(DAMAGED);
  // An editor counts any line break as one character, and the places of problems must agree with it.
  return Object.fromEntries(TEXT_NAMES.map((name) => [name, (value[name] as string).replace(/\r\n?/g, "\n")])) as Texts;
}

/** Gives `undefined`, and inflates no further, once the limit is passed. */
async function inflated(base64: string): Promise<unknown> {
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
  const reader = inPieces(bytes).pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MOST_BYTES;) {
    const { done, value } = await reader.read();
    if (done) return JSON.parse(await new Blob(chunks).text());
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

/** A browser inflates each piece whole, and a piece can grow a thousandfold. */
function inPieces(bytes: Uint8Array): ReadableStream<BufferSource> {
  let at = 0;
  return new ReadableStream({
    pull: (stream) => (at < bytes.length ? stream.enqueue(bytes.slice(at, (at += 1024))) : stream.close()),
  });
}
