/** The keys of `paging`, the mistakes in them that the text shows, and how many pages a call may fetch. */
import { UNKNOWN, type KeyPath, type WiredObject } from "../../plan/analysis/wired-object.js";
import { cannotPageWith, CONNECTION_AND_ALL, isCount, PAGING_DEFAULTS, problemOfStyle } from "../paging/settings.js";
import type { PagingSettings } from "../paging/settings.js";
import type { CallDescription, InputDescription } from "./description.js";
import { isSet } from "./http-inputs.js";

export const PAGING: Record<keyof PagingSettings, InputDescription> = {
  offset: { doc: "The parameter for the number of rows to skip." },
  page: { doc: "The parameter for the number of a page." },
  firstPage: { doc: "The number of the first page, 1 by default." },
  cursor: { doc: "The parameter for the upstream's own cursor." },
  next: { doc: "The path to the next cursor in the reply." },
  link: { doc: "The path to the next page's URL in the reply, or true for the Link header." },
  carry: { doc: "The parameters of a link that a connection's cursors keep." },
  size: { doc: "The parameter for the size of a page." },
  pageSize: { doc: "The most rows to ask for at once, 100 by default." },
  rows: { doc: "The path to the list in the reply, if that is not the reply itself." },
  total: { doc: "The path to the number of all rows in the reply." },
  totalHeader: { doc: "The header with the number of all rows." },
  maxFirst: { doc: "The most that a client may give as first or last, 1,000 by default." },
};

export function* pagingRefusals(input: WiredObject): Iterable<[KeyPath, string | undefined]> {
  const [key, other] = ["connection", "all"].filter((name) => isSet(input, [name]));
  if (!key) return;
  const isCertain = (...path: string[]): boolean => input.valueAt(path) != null && input.valueAt(path) !== UNKNOWN;
  for (const setting of ["batch", "envelope"] as const) {
    const isOn = isCertain(setting) && input.valueAt([setting]) !== false;
    if (isOn && (key === "connection" || isCertain(key))) yield [[setting], cannotPageWith(setting)];
  }
  if (other) {
    yield [[other], isCertain(key) && isCertain(other) ? CONNECTION_AND_ALL : undefined];
    return;
  }
  // A key that is computed may be null, so nothing is certain unless the text decides all that choose the style.
  if (["offset", "page", "cursor", "link"].some((name) => input.valueAt(["paging", name]) === UNKNOWN)) return;
  yield [[key], problemOfStyle((name) => input.valueAt(["paging", name]) != null, key === "connection")];
}

/** A size that the text leaves to a run is taken to have its default, and `all` to be this. */
const USUAL_ALL = 10_000;

export function mostRequestsOf(input: WiredObject): CallDescription["mostRequests"] {
  const [isAll, isConnection] = [isSet(input, ["all"]), isSet(input, ["connection"])];
  if (!isAll && !isConnection) return undefined;
  const setting = (key: string): unknown => input.valueAt(["paging", key]);
  const sizeOf = (key: "pageSize" | "maxFirst"): number =>
    (isCount(setting(key)) && (setting(key) as number)) || PAGING_DEFAULTS[key];
  const [pageSize, maxFirst] = [sizeOf("pageSize"), sizeOf("maxFirst")];
  const mayCount = setting("offset") != null || setting("page") != null;
  const hasTotal = isSet(input, ["paging", "total"]) || isSet(input, ["paging", "totalHeader"]);
  // Without a total, it may take one more request to learn that the list has ended.
  const pagesFor = (rows: number): number => Math.max(1, Math.ceil(rows / pageSize)) + (mayCount && !hasTotal ? 1 : 0);

  return (args) => {
    const valueAt = (...path: string[]): unknown => input.valueGiven(path, args);
    const all = valueAt("all");
    const ofAll = !isAll ? 1 : pagesFor(isCount(all) ? all : USUAL_ALL) + (mayCount ? 0 : 1);
    if (!isConnection) return ofAll;
    const [first, last, after, before] = ["first", "last", "after", "before"].map((key) => valueAt("connection", key));
    const rowsOf = (count: unknown): number => (isCount(count) ? Math.min(count, maxFirst) : maxFirst);
    // A cursor may point into the middle of a page.
    const forwards = pagesFor(first == null ? pageSize : rowsOf(first)) + (after == null ? 0 : 1);
    if (last == null || (first != null && first !== UNKNOWN)) return Math.max(ofAll, forwards);
    const knowsEnd = hasTotal || (before != null && before !== UNKNOWN);
    // With a total, one request learns it, one looks past the last page, and the rows may begin in mid-page.
    const backwards = pagesFor(knowsEnd ? rowsOf(last) : maxFirst) + (hasTotal ? 3 : 1);
    return Math.max(ofAll, forwards, backwards);
  };
}
