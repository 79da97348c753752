/**
 * Notices a compressed reply that stops early. Node's `fetch` gives what it could decompress as if that were all,
 * so on Node the bytes are also kept as they came, and decompressed once more, strictly. Elsewhere this does nothing.
 */
import { concat, type Bytes } from "../reply/bytes.js";
import { globalDispatcher, hasKnownUndici, isRawDeflate, nodeModule, type Dispatcher, type Handler } from "./undici.js";

type Decompress = (bytes: Bytes, done: (error: { code?: string } | null, result: Bytes) => void) => void;

/** The functions of Node's zlib, by content coding. */
const DECOMPRESSORS = new Map([
  ["gzip", "gunzip"],
  ["x-gzip", "gunzip"],
  ["deflate", "inflate"],
  ["br", "brotliDecompress"],
]);

export class CompressionWatch implements Dispatcher {
  /** Absent once it is clear that they won't be checked. */
  private chunks: Bytes[] | undefined = [];
  private size = 0;

  private constructor(
    private readonly maxBytes: number,
    private readonly chosen: Dispatcher | undefined,
  ) {}

  /** Watches the request that the platform's `fetch` will make with `init`, if that is possible. */
  static attach(init: RequestInit, maxBytes: number, chosen?: Dispatcher): CompressionWatch | undefined {
    if (!hasKnownUndici()) return undefined;
    const watch = new CompressionWatch(maxBytes, chosen);
    // Not enumerable, so that a patched `fetch` which spreads `init` over a dispatcher of its own keeps that one.
    // One that the options chose must apply there too.
    Object.defineProperty(init, "dispatcher", {
      value: watch,
      enumerable: chosen !== undefined,
      writable: true,
      configurable: true,
    });
    return watch;
  }

  get isMockActive(): boolean | undefined {
    return (this.chosen ?? globalDispatcher())?.isMockActive;
  }

  /** The chosen or the global dispatcher still does the work, so a proxy or a pool that the application has set up applies. */
  dispatch(options: unknown, handler: Handler): unknown {
    const { onData } = handler;
    const keep = (chunk: Bytes): void => this.keep(chunk);
    if (onData) {
      handler.onData = function (chunk) {
        keep(chunk);
        return onData.call(this, chunk);
      };
    }
    return (this.chosen ?? globalDispatcher()!).dispatch(options, handler);
  }

  stop(): void {
    this.chunks = undefined;
  }

  /** `contentEncoding` lists the codings in the order in which they were applied. */
  async isCutShort(contentEncoding: string): Promise<boolean> {
    const zlib = nodeModule("zlib") as Record<string, Decompress> | undefined;
    if (!zlib || !this.chunks?.length) return false;
    const methods = contentEncoding.split(",").map((coding) => DECOMPRESSORS.get(coding.trim().toLowerCase()));
    // With a coding that it doesn't know, `fetch` undoes none.
    if (methods.includes(undefined)) return false;
    let bytes = concat(this.chunks);
    for (const method of methods.reverse()) {
      const decompress = zlib[method === "inflate" && isRawDeflate(bytes) ? "inflateRaw" : method!]!;
      const [error, result] = await new Promise<Parameters<Parameters<Decompress>[1]>>((resolve) => {
        decompress(bytes, (...outcome) => resolve(outcome));
      });
      if (error) return error.code === "Z_BUF_ERROR";
      bytes = result;
    }
    return false;
  }

  private keep(chunk: Bytes): void {
    this.size += chunk.length;
    if (this.size > this.maxBytes) this.stop();
    this.chunks?.push(chunk);
  }
}
