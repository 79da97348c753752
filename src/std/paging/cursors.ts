/**
 * The cursor of an edge: the base64 of a JSON list that says where its row is. It is not signed, so any replica can
 * read it and any client can forge it. It therefore holds only values, and `paging` decides which parameters get them.
 */
import { isRecord } from "../../support/keys.js";
import { textFromBase64, textToBase64 } from "../data/base64.js";
import { invalidArgument } from "../data/relay.js";
import { isText } from "../http/rules.js";
import type { Address, Page, Pages } from "./pages.js";
import { isCount } from "./settings.js";

export interface Row {
  page: Page;
  index: number;
}

/** A place between two rows: after the first `skip` rows from `address`. */
export interface CursorPlace {
  address: Address;
  skip: number;
}

/** The places on either side of a cursor's row. Only offsets and numbers have the one before it. */
export interface Sides {
  before?: CursorPlace;
  after: CursorPlace;
}

/** Longer than any URL that a server takes. */
const LONGEST_CURSOR = 32_768;

export function cursorOf(row: Row, pages: Pages): string {
  return textToBase64(JSON.stringify([pages.paging.style, ...partsOf(row, pages)]));
}

function partsOf({ page, index }: Row, pages: Pages): unknown[] {
  const { style, pageSize, cursor } = pages.paging;
  const { address, rows, next, hasMore } = page;
  if (style === "offset") return [address.start + index];
  // After a page's last row, there is no need to fetch that page again, unless it is the last and may still grow.
  const endsPage = index === rows.length - 1 && hasMore;
  if (style === "page") return [pages.numberOf(address), index, address.start, pageSize, endsPage];
  const { parameters } = endsPage ? next! : address;
  return [style === "cursor" ? (parameters[cursor!] ?? null) : parameters, endsPage ? 0 : index + 1];
}

export function readCursor(key: "after" | "before", cursor: unknown, pages: Pages): Sides | undefined {
  if (cursor == null) return undefined;
  const [style, ...parts] = listIn(cursor);
  const sides = style === pages.paging.style ? sidesOf(parts, pages) : undefined;
  if (!sides) throw invalidCursor(key);
  return sides;
}

export function invalidCursor(key: "after" | "before"): Error {
  return invalidArgument(key, "is not a cursor of this list");
}

function listIn(cursor: unknown): unknown[] {
  if (!isText(cursor) || cursor.length > LONGEST_CURSOR) return [];
  try {
    const parsed: unknown = JSON.parse(textFromBase64(cursor) ?? "");
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}

function sidesOf(parts: unknown[], pages: Pages): Sides | undefined {
  const { style, firstPage, pageSize } = pages.paging;
  if (style === "offset") {
    const [offset] = parts;
    if (parts.length !== 1 || !isCount(offset)) return undefined;
    return {
      before: { address: pages.atOffset(offset), skip: 0 },
      after: { address: pages.atOffset(offset + 1), skip: 0 },
    };
  }
  if (style === "page") {
    const [number, index, start, size, endsPage] = parts;
    // With another `pageSize`, the same number would be another page.
    if (!isCount(number) || number < firstPage || !isCount(index) || !isCount(start) || size !== pageSize)
      return undefined;
    if (parts.length !== 5 || typeof endsPage !== "boolean") return undefined;
    const address = pages.atNumber(number, start);
    const after = endsPage
      ? { address: pages.atNumber(number + 1, start + index + 1), skip: 0 }
      : { address, skip: index + 1 };
    return { before: { address, skip: index }, after };
  }
  const [kept, skip] = parts;
  const address =
    style === "link" ? carriedBy(kept, pages) : kept === null ? pages.first : isText(kept) && pages.atCursor(kept);
  return parts.length === 2 && address && isCount(skip) ? { after: { address, skip } } : undefined;
}

function carriedBy(kept: unknown, { carried }: Pages): Address | undefined {
  if (!isRecord(kept)) return undefined;
  const isAllowed = ([name, value]: [string, unknown]): boolean =>
    carried.includes(name) && [value].flat().every(isText);
  if (!Object.entries(kept).every(isAllowed)) return undefined;
  const names = carried.filter((name) => Object.hasOwn(kept, name));
  return { parameters: Object.fromEntries(names.map((name) => [name, kept[name]])), start: 0 };
}
