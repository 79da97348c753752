/** Reads rows from a place onwards, and fetches a page only when the rows at hand don't settle the answer. */
import { jsonOf } from "../http/request/values.js";
import { invalidCursor, type CursorPlace, type Row } from "./cursors.js";
import { failure, type Page, type Pages } from "./pages.js";
import { isCounted } from "./settings.js";

/** An upstream that filters after it pages may give empty ones, but not without end. */
const MOST_EMPTY_PAGES = 100;

export interface Stretch {
  rows: Row[];
  /** Whether there are further rows in the direction of reading. */
  hasMore: boolean;
}

export interface Reading {
  from: CursorPlace;
  count: number;
  /** Only for offsets and numbers. */
  until?: CursorPlace;
  /** Whether only a row proves that there is more. Otherwise a cursor or a link to a next page does. */
  mustSeeMore?: boolean;
}

export async function readForwards(pages: Pages, { from, count, until, mustSeeMore }: Reading): Promise<Stretch> {
  const { style, pageSize, total, totalHeader } = pages.paging;
  // Without a total, only one more row can tell whether an offset is at the end.
  const extra = mustSeeMore || (style === "offset" && !total && !totalHeader) ? 1 : 0;
  const isOpen = (place: CursorPlace): boolean => !until || isBefore(place, until, pages);
  const rows: Row[] = [];
  let { address, skip } = from;
  let previous: Page | undefined;
  for (let emptyPages = 0; ;) {
    const room = until && style === "offset" ? until.address.start - address.start : Infinity;
    const page = await pages.fetch(address, Math.min(skip + count - rows.length + extra, room));
    if (previous) checkProgress(previous, page, pages);
    if (previous && page.rows.length > 0) previous.hasMore = true;
    for (let index = skip; index < page.rows.length; index++) {
      if (!isOpen({ address, skip: index })) return { rows, hasMore: false };
      if (rows.length === count) return { rows, hasMore: true };
      rows.push({ page, index });
    }
    // A cursor's page may come shorter this time, and the rest of the rows to skip are then on the next.
    skip = style === "page" ? 0 : Math.max(0, skip - page.rows.length);
    if (!page.next || !isOpen({ address: page.next, skip })) return { rows, hasMore: false };
    // A forged cursor must not have the whole list fetched and skipped.
    if (skip > pageSize) throw invalidCursor("after");
    if (!isCounted(pages.paging) && pages.hasFetched(page.next)) throw repetition(page);
    const isMoreSure = until !== undefined || (page.hasMore && !mustSeeMore);
    if (rows.length === count && skip === 0 && isMoreSure) return { rows, hasMore: true };
    emptyPages = page.rows.length === 0 ? emptyPages + 1 : 0;
    if (emptyPages > MOST_EMPTY_PAGES)
      throw failure(page, `The upstream gave over ${MOST_EMPTY_PAGES} empty pages in a row`);
    [previous, address] = [page, page.next];
  }
}

/** Compares two places of a list with offsets or numbers. */
export function isBefore(one: CursorPlace, other: CursorPlace, pages: Pages): boolean {
  if (pages.paging.style === "offset") return one.address.start + one.skip < other.address.start + other.skip;
  return (pages.numberOf(one.address) - pages.numberOf(other.address) || one.skip - other.skip) < 0;
}

/** An upstream that ignores a misspelt parameter gives its first rows again and again. */
export function checkProgress(previous: Page, page: Page, pages: Pages): void {
  if (isCounted(pages.paging) && isRepetition(previous, page)) throw repetition(page);
}

export function isRepetition({ rows: before }: Page, { rows }: Page): boolean {
  const shared = Math.min(before.length, rows.length);
  // One equal value, as in [1, 1], may well be chance.
  if (shared === 0 || (shared === 1 && typeof rows[0] !== "object")) return false;
  return rows.slice(0, shared).every((row, index) => jsonOf(row, "row") === jsonOf(before[index], "row"));
}

function repetition(page: Page): Error {
  return failure(page, 'The upstream\'s next page repeats an earlier one; check the names in "paging"');
}
