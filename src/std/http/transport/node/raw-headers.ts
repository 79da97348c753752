import type { ReplyHeaders } from "../../request/headers.js";

/** Names and values by turns. An interceptor may give text for bytes, and a list for a header that is repeated. */
export type RawList = readonly (Buffer | string | readonly (Buffer | string)[])[];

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
      const written = list[index] as Buffer | string;
      if (written.length !== name.length || textOf(written).toLowerCase() !== name) continue;
      const value = list[index + 1]!;
      values ??= [];
      if (Array.isArray(value)) values.push(...value.map(textOf));
      else values.push(textOf(value as Buffer | string));
    }
    return values;
  }
}
