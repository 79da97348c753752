/** An upstream's list as a chain of pages: what to send for one, and where its reply says that the next one is. */
import { isRecord } from "../../support/keys.js";
import type { Input } from "../builtin.js";
import { refuse, UpstreamError } from "../http/errors.js";
import { isText } from "../http/rules.js";
import { header } from "../links.js";
import { VERBS, type RestInput } from "../rest/input.js";
import type { FetchedPage as Reply, PageRequest } from "../rest/pages.js";
import { isCount, isCounted, type Paging } from "./settings.js";

/** Gives null for a status in `nullOn`, and if a `required` member is missing. */
export type FetchPage = (request: PageRequest) => Promise<Reply | null>;

/** Which page to ask for. */
export interface Address {
  /** The parameters that choose it, such as `{ page: 3 }`. They are all that a client's cursor keeps of a request. */
  parameters: Input;
  /** The number of rows before it, for offsets and numbers. */
  start: number;
  /** The link to it, if a reply of this very call gave one. */
  url?: string;
}

export interface Page {
  address: Address;
  rows: unknown[];
  /** Absent if this is known to be the last page. */
  next?: Address;
  /** Whether there are more rows, by a total, a cursor or a link, or because they have been seen. */
  hasMore: boolean;
  /** For errors. */
  url?: string;
}

/** Thrown when the call's first request gives null, which is then the call's result. */
export class NoList extends Error {}

export class Pages {
  total: number | undefined = undefined;
  /** The parameters of a link that a cursor keeps: those in `carry`, unless the call itself decides them. */
  readonly carried: string[];
  /** Finding the end of a list may pass a page that is then needed for its rows. */
  private readonly fetched = new Map<string, Reply | null>();

  constructor(
    readonly paging: Paging,
    input: RestInput,
    private readonly fetchPage: FetchPage,
  ) {
    const wired = [paging.size, ...wiredParametersOf(input)];
    this.carried = (paging.carry ?? []).filter((name) => !wired.includes(name));
  }

  get first(): Address {
    const { style, firstPage } = this.paging;
    return style === "offset"
      ? this.atOffset(0)
      : style === "page"
        ? this.atNumber(firstPage, 0)
        : { parameters: {}, start: 0 };
  }

  atOffset(start: number): Address {
    return { parameters: { [this.paging.offset!]: start }, start };
  }

  atNumber(number: number, start: number): Address {
    return { parameters: { [this.paging.page!]: number }, start };
  }

  atCursor(cursor: string): Address {
    return { parameters: { [this.paging.cursor!]: cursor }, start: 0 };
  }

  numberOf(address: Address): number {
    return address.parameters[this.paging.page!] as number;
  }

  /** `wanted` is how many rows would do. */
  async fetch(address: Address, wanted = Infinity): Promise<Page> {
    return (await this.guess(address, wanted)) ?? this.missing(address);
  }

  /** A page that may not exist. */
  async guess(address: Address, wanted = Infinity): Promise<Page | undefined> {
    const reply = await this.replyTo(address, wanted);
    return reply ? this.read(reply, address) : undefined;
  }

  /** The numbered page before `later`. How many rows precede it is known only once it has come. */
  async fetchBefore(later: Address): Promise<Page> {
    const address = this.atNumber(this.numberOf(later) - 1, 0);
    const reply = await this.replyTo(address, Infinity);
    if (!reply) return this.missing(address);
    const start = Math.max(0, later.start - rowsIn(reply, this.paging).length);
    const page = this.read(reply, { ...address, start });
    return { ...page, hasMore: page.next !== undefined };
  }

  private async replyTo(address: Address, wanted: number): Promise<Reply | null> {
    const key = keyOf(address);
    if (this.fetched.has(key)) return this.fetched.get(key) ?? null;
    const { style, size, pageSize } = this.paging;
    // Numbered pages, which links may lead to as well, would shift if their size changed.
    const count = style === "offset" || style === "cursor" ? Math.max(1, Math.min(wanted, pageSize)) : pageSize;
    const query = { ...address.parameters, ...(size && { [size]: count }) };
    const reply = await this.fetchPage(address.url === undefined ? { query } : { url: address.url });
    if (!reply && this.fetched.size === 0) throw new NoList();
    this.fetched.set(key, reply);
    return reply;
  }

  hasFetched(address: Address): boolean {
    return this.fetched.has(keyOf(address));
  }

  /** Some upstreams answer 404 past the end. Anywhere else, to stop there would lose rows. */
  private missing(address: Address): Page {
    if (isCounted(this.paging) && address.start >= (this.total ?? 0)) return { address, rows: [], hasMore: false };
    throw new UpstreamError("The upstream has no page where it said that there is one");
  }

  private read(reply: Reply, address: Address): Page {
    const { url } = reply;
    this.total = totalIn(reply, this.paging) ?? this.total;
    const rows = rowsIn(reply, this.paging);
    if (!isCounted(this.paging)) {
      const next = this.paging.style === "cursor" ? this.cursorIn(reply) : this.linkIn(reply);
      return { address, rows, next, hasMore: next !== undefined, url };
    }
    // Asked for a page past the end, some upstreams give the last one again.
    if (rows.length === 0 || address.start >= (this.total ?? Infinity)) return { address, rows: [], hasMore: false };
    // A short page need not be the last: the upstream may have a smaller limit than `pageSize`.
    const end = address.start + rows.length;
    if (end >= (this.total ?? Infinity)) return { address, rows, hasMore: false, url };
    const next = this.paging.style === "offset" ? this.atOffset(end) : this.atNumber(this.numberOf(address) + 1, end);
    return { address, rows, next, hasMore: this.total !== undefined, url };
  }

  private cursorIn(reply: Reply): Address | undefined {
    const cursor = pointerIn(reply, this.paging.next!);
    return cursor === undefined ? undefined : this.atCursor(cursor);
  }

  private linkIn(reply: Reply): Address | undefined {
    const { link } = this.paging;
    const target = isText(link) ? pointerIn(reply, link) : header.links({ in: reply.headers.link }).next?.url;
    if (!target) return undefined;
    if (!URL.canParse(target, reply.url)) throw failure(reply, "The upstream's link to the next page is not a URL");
    const { href, searchParams } = new URL(target, reply.url);
    const kept = this.carried
      .map((name) => [name, searchParams.getAll(name)] as const)
      .filter(([, values]) => values.length > 0)
      .map(([name, values]) => [name, values.length === 1 ? values[0] : values] as const);
    return { parameters: Object.fromEntries(kept), start: 0, url: href };
  }
}

function keyOf({ url, parameters }: Address): string {
  return url ?? JSON.stringify(parameters);
}

/** The parameters in `query`, and those that are written into the path or `baseUrl`. */
function wiredParametersOf(input: RestInput): string[] {
  const urls = [input.baseUrl, ...VERBS.map((verb) => input[verb])].map((url) => (url instanceof URL ? url.href : url));
  const written = urls.filter(isText).flatMap((url) => [...new URLSearchParams(/\?[^#]*/.exec(url)?.[0]).keys()]);
  return [...written, ...Object.entries(input.query ?? {}).flatMap(([name, value]) => (value == null ? [] : name))];
}

export function failure({ url }: { url?: string }, message: string): UpstreamError {
  return new UpstreamError(message, { url });
}

/** The value at a dotted path, in which a key may have dots of its own, as `@odata.nextLink` does. */
function valueAt(holder: unknown, path: string): unknown {
  if (!isRecord(holder)) return undefined;
  if (Object.hasOwn(holder, path)) return holder[path];
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const key = path.slice(0, dot);
    if (Object.hasOwn(holder, key)) return valueAt(holder[key], path.slice(dot + 1));
  }
  return undefined;
}

function rowsIn(reply: Reply, { rows: path }: Paging): unknown[] {
  const rows = path === "" || reply.body === null ? reply.body : valueAt(reply.body, path);
  if (rows === null || Array.isArray(rows)) return rows ?? [];
  const place = path ? `at "${path}"` : 'at its root; "paging.rows" says where to look';
  throw failure(reply, `The upstream's reply has no list ${place}`);
}

function totalIn(reply: Reply, { total: path, totalHeader }: Paging): number | undefined {
  const given = (path && valueAt(reply.body, path)) ?? (totalHeader && reply.headers[totalHeader.toLowerCase()]);
  if (given == null) return undefined;
  const total = isText(given) && /^\d+$/.test(given) ? Number(given) : given;
  if (!isCount(total)) throw failure(reply, `The upstream's total at "${path ?? totalHeader}" is not a count`);
  return total;
}

/** The next cursor or link, if the reply has one. */
function pointerIn(reply: Reply, path: string): string | undefined {
  const value = valueAt(reply.body, path);
  if (value == null || value === "" || value === false) return undefined;
  if (isText(value) || typeof value === "number") return String(value);
  throw failure(reply, `The upstream's reply has neither text nor a number at "${path}"`);
}

/** A cursor that kept nothing new of a link would lead its client back to rows that it has had. */
export function checkCarried({ address, next }: Page): void {
  if (!next?.url) return;
  const kept = JSON.stringify(next.parameters);
  if (kept === "{}" || kept === JSON.stringify(address.parameters))
    refuse('the link to the next page changes none of the parameters in "paging.carry" that the call leaves unset');
}
