/** Collects a reply's body as it arrives, undoing its content codings on the way. */
import { concat, type Bytes } from "../../reply/bytes.js";
import { isRawDeflate, nodeModule } from "../undici.js";

/** A step on the body's way. Each hands what it makes to the next. */
export interface Sink {
  write(chunk: Bytes): void;
  end(isCutShort: boolean): void;
  destroy(): void;
}

export interface BodyListener {
  onBody(bytes: Bytes, isCutShort: boolean): void;
  onTooLarge(): void;
  onError(error: Error): void;
}

/** The functions of Node's zlib, by content coding. Node 20 has none for zstd. */
const DECOMPRESSORS = new Map([
  ["gzip", "createGunzip"],
  ["x-gzip", "createGunzip"],
  ["deflate", "createInflate"],
  ["br", "createBrotliDecompress"],
  ["zstd", "createZstdDecompress"],
]);

/** As in `fetch`. Each coding costs memory, and a header has room for thousands. */
const MOST_CODINGS = 5;
/** Compression can make a body larger, above all a short one, but not by more than its own size and this. */
const FRAMING_BYTES = 2 ** 16;

/** The part that we use of one of zlib's streams. */
interface Transform {
  write(chunk: Bytes, onWritten?: () => void): void;
  end(): void;
  destroy(): void;
  on(event: "data" | "end" | "error", listener: (value: never) => void): this;
}

type Zlib = Partial<Record<string, () => Transform>>;

/** `contentEncoding` lists the codings in the order in which they were applied. */
export function sinkFor(contentEncoding: string | null, maxBytes: number, listener: BodyListener): Sink {
  const collector = new Collector(maxBytes, listener);
  if (!contentEncoding) return collector;
  const zlib = nodeModule("zlib") as Zlib;
  const methods = contentEncoding.split(",").map((coding) => DECOMPRESSORS.get(coding.trim().toLowerCase()) ?? "");
  if (methods.length > MOST_CODINGS) listener.onError(new Error(`More than ${MOST_CODINGS} content codings`));
  // With a coding that it doesn't know, `fetch` undoes none.
  if (!methods.every((method) => zlib[method])) return collector;
  return methods.reduce<Sink>((next, method) => {
    const open = (start: Bytes): Transform =>
      zlib[method === "createInflate" && isRawDeflate(start) ? "createInflateRaw" : method]!();
    return new Decompressor(open, 2 * maxBytes + FRAMING_BYTES, next, listener);
  }, collector);
}

class Collector implements Sink {
  private readonly chunks: Bytes[] = [];

  constructor(
    private room: number,
    private readonly listener: BodyListener,
  ) {}

  write(chunk: Bytes): void {
    this.room -= chunk.length;
    if (this.room < 0) this.listener.onTooLarge();
    else this.chunks.push(chunk);
  }

  end(isCutShort: boolean): void {
    this.listener.onBody(concat(this.chunks), isCutShort);
  }

  destroy(): void {
    this.chunks.length = 0;
  }
}

/** What it takes in is limited too, since endless input can decompress to nothing. */
class Decompressor implements Sink {
  /** Opened by the first chunk. A reply to HEAD names a coding and has no body. */
  private stream: Transform | undefined = undefined;
  private isInputCutShort = false;

  constructor(
    private readonly open: (start: Bytes) => Transform,
    private room: number,
    private readonly next: Sink,
    private readonly listener: BodyListener,
  ) {}

  write(chunk: Bytes): void {
    this.room -= chunk.length;
    if (this.room < 0) this.listener.onTooLarge();
    else if (chunk.length > 0) (this.stream ??= this.connect(this.open(chunk))).write(chunk);
  }

  end(isCutShort: boolean): void {
    this.isInputCutShort = isCutShort;
    if (!this.stream) return this.next.end(isCutShort);
    // The end waits until all has been written, or the error for a missing end would discard the last chunk's output.
    this.stream.write(new Uint8Array(), () => this.stream!.end());
  }

  destroy(): void {
    this.stream?.destroy();
    this.next.destroy();
  }

  private connect(stream: Transform): Transform {
    return stream
      .on("data", (chunk: Bytes) => this.next.write(chunk))
      .on("end", () => this.next.end(this.isInputCutShort))
      .on("error", (error: NodeJS.ErrnoException) => {
        if (error.code === "Z_BUF_ERROR") this.next.end(true);
        else this.listener.onError(error);
      });
  }
}
