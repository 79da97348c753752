/** Reads the last rows before a place, or of the whole list. Only offsets and numbers allow that. */
import { refuse, UpstreamError } from "../http/errors.js";
import { invalidCursor, type CursorPlace, type Row } from "./cursors.js";
import { checkProgress, isBefore, isRepetition, readForwards, type Reading, type Stretch } from "./forwards.js";
import type { Address, Page, Pages } from "./pages.js";

export function lastOf(rows: Row[], count: number): Stretch {
  return { rows: rows.slice(Math.max(0, rows.length - count)), hasMore: rows.length > count };
}

export async function readBackwards(pages: Pages, { from, count, until }: Reading): Promise<Stretch> {
  const end = until ?? (await endOf(pages, from));
  if (end)
    return pages.paging.style === "offset" ? byOffset(pages, from, count, end) : byNumber(pages, from, count, end);
  const { maxFirst } = pages.paging;
  const { rows, hasMore } = await readForwards(pages, { from, count: maxFirst });
  if (hasMore) refuse(`to find the end of over ${maxFirst} rows, "last" needs "paging.total" and pages of one size`);
  return lastOf(rows, count);
}

/** The place after the last row, if the total tells where that is. */
async function endOf(pages: Pages, from: CursorPlace): Promise<CursorPlace | undefined> {
  const page = await pages.fetch(from.address);
  const { total, paging } = pages;
  if (!page.next) return { address: page.address, skip: page.rows.length };
  if (total === undefined) return undefined;
  if (paging.style === "offset") return { address: pages.atOffset(total), skip: 0 };

  // The upstream's own limit may be below `pageSize`, so the page at hand says how long a page is.
  const size = page.rows.length;
  const ahead = Math.ceil((total - page.next.start) / size);
  const address = pages.atNumber(pages.numberOf(page.address) + ahead, page.address.start + ahead * size);
  const last = await guessed(pages, address);
  if (!last || address.start + last.rows.length !== total) return undefined;
  // If the pages in between are shorter, the count has come out right by chance, and there is a further page.
  if (ahead > 1) {
    const beyond = await guessed(pages, pages.atNumber(pages.numberOf(address) + 1, address.start));
    if (beyond && beyond.rows.length > 0 && !isRepetition(last, beyond)) return undefined;
  }
  return { address, skip: last.rows.length };
}

/** A page that may not exist, for which upstreams answer 400, 404 or 416. */
async function guessed(pages: Pages, address: Address): Promise<Page | undefined> {
  try {
    return await pages.guess(address);
  } catch (error) {
    if (error instanceof UpstreamError && [400, 404, 416].includes(error.status ?? 0)) return undefined;
    throw error;
  }
}

async function byOffset(pages: Pages, from: CursorPlace, count: number, end: CursorPlace): Promise<Stretch> {
  const [lowest, stop] = [from.address.start, end.address.start + end.skip];
  const start = Math.max(lowest, stop - count);
  const known = pages.hasFetched(from.address) ? (await pages.fetch(from.address)).rows.length : 0;
  const isKnown = start - lowest < known || (known > 0 && start === stop);
  const place = isKnown
    ? { address: from.address, skip: Math.min(start - lowest, known) }
    : { address: pages.atOffset(start), skip: 0 };
  const until = { address: pages.atOffset(stop), skip: 0 };
  const { rows } = await readForwards(pages, { from: place, count, until });
  return { rows, hasMore: start > lowest };
}

async function byNumber(pages: Pages, from: CursorPlace, count: number, end: CursorPlace): Promise<Stretch> {
  const lowest = pages.numberOf(from.address);
  let number = pages.numberOf(end.address);
  // Before the first row of a page, that page itself is not needed.
  let page = end.skip === 0 && number > lowest ? await pages.fetchBefore(end.address) : await pages.fetch(end.address);
  let rows: Row[] = [];
  for (;;) {
    const { address } = page;
    number = pages.numberOf(address);
    const isWanted = ({ index: skip }: Row): boolean =>
      !isBefore({ address, skip }, from, pages) && isBefore({ address, skip }, end, pages);
    rows = [...page.rows.map((_, index) => ({ page, index })).filter(isWanted), ...rows];
    // An empty page means that the list has shrunk, or that the cursor is forged, and may be followed by any number more.
    if (page.rows.length === 0 && number > lowest && rows.length === 0) throw invalidCursor("before");
    if (rows.length > count || number <= lowest) return lastOf(rows, count);
    if (rows.length === count && (number > lowest + 1 || from.skip === 0)) return { rows, hasMore: true };
    const earlier = await pages.fetchBefore(address);
    checkProgress(page, earlier, pages);
    page = earlier;
  }
}
