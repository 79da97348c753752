/** The forms in which a file reaches a call: a `Blob`, bytes, or an upload of the package graphql-upload. */
import { isRecord } from "../../../support/keys.js";
import { asBytes, concat, utf8, type Bytes } from "../reply/bytes.js";
import { refuse } from "../errors.js";

export interface LoadedFile {
  name: string;
  type: string;
  content: Bytes;
}

/** What the promise of an `Upload` argument gives. */
interface Upload {
  filename?: string;
  mimetype?: string;
  createReadStream: () => AsyncIterable<unknown>;
}

/** Not `instanceof Blob`: Yoga's uploads are of its own class. */
function isBlob(value: unknown): value is Blob & { name?: string } {
  return isRecord(value) && typeof value.arrayBuffer === "function";
}

function isUpload(value: unknown): value is Upload {
  return isRecord(value) && typeof value.createReadStream === "function";
}

export function isPromise(value: unknown): boolean {
  return isRecord(value) && typeof value.then === "function";
}

export function isFile(value: unknown): boolean {
  return isBlob(value) || isUpload(value) || asBytes(value) !== undefined;
}

/** An upload inside an input object or a list is still a promise when it gets here. */
export function mayBeFile(value: unknown): boolean {
  return isFile(value) || isPromise(value);
}

/** Reads a file, or a promise of one, into memory. `field` is what an error calls it. */
export async function loadFile(given: unknown, field: string): Promise<LoadedFile> {
  const file = await given;
  if (isUpload(file)) return described(await drained(file, field), file.filename, file.mimetype);
  if (isBlob(file)) return described(asBytes(await file.arrayBuffer())!, file.name, file.type);
  return described(asBytes(file) ?? refuse(`"${field}" is a promise of something other than a file`));
}

function described(content: Bytes, name?: string, type?: string): LoadedFile {
  // The client chose the type, and it is written into a header.
  return { content, name: name || "blob", type: type?.replace(/[^ -~]/g, "") || "application/octet-stream" };
}

async function drained(upload: Upload, field: string): Promise<Bytes> {
  const chunks: Bytes[] = [];
  try {
    for await (const chunk of upload.createReadStream()) chunks.push(asBytes(chunk) ?? utf8(chunk as string));
  } catch (cause) {
    refuse(`the upload "${field}" could not be read to its end`, { cause });
  }
  return concat(chunks);
}
