import type { ReplyHeaders } from "../../request/headers.js";

/** Names and values by turns. An interceptor may give text for bytes, and a list for a header that is repeated. */
export type RawList = readonly (Buffer | string | readonly (Buffer | string)[])[];

const [CAPITAL_A, CAPITAL_Z, TO_LOWER_CASE] = [0x41, 0x5a, 0x20];

const textOf = (item: Buffer | string): string => item.toString("latin1");

/** A reply's headers as undici gives them. Most are never read, so one is decoded only when it is asked for. */
export class RawHeaders implements ReplyHeaders {
  constructor(private readonly list: RawList) {}

  get(name: string): string | null {
    return this.valuesOf(name)?.join(", ") ?? null;
  }

  has(name: string): boolean {
    return this.valuesOf(name) !== undefined;
  }

  getSetCookie(): string[] {
    return this.valuesOf("set-cookie") ?? [];
  }

  /** Sorted, as those of `Headers` are. */
  keys(): string[] {
    const names = this.list.filter((_, index) => index % 2 === 0) as (Buffer | string)[];
    return [...new Set(names.map((name) => textOf(name).toLowerCase()))].sort();
  }

  private valuesOf(name: string): string[] | undefined {
    const { list } = this;
    let values: string[] | undefined;
    for (let index = 0; index < list.length; index += 2) {
      if (!isName(list[index] as Buffer | string, name)) continue;
      const value = list[index + 1]!;
      values ??= [];
      if (Array.isArray(value)) values.push(...value.map(textOf));
      else values.push(textOf(value as Buffer | string));
    }
    return values;
  }
}

/** Bytes are compared where they lie, since to decode them is a call into Node's C++. */
function isName(written: Buffer | string, name: string): boolean {
  if (written.length !== name.length) return false;
  if (typeof written === "string") return written.toLowerCase() === name;
  for (let at = 0; at < name.length; at++) {
    const byte = written[at]!;
    if ((byte >= CAPITAL_A && byte <= CAPITAL_Z ? byte + TO_LOWER_CASE : byte) !== name.charCodeAt(at)) return false;
  }
  return true;
}
