/** `connection` and `all`: a list that the upstream gives in pages, as a Relay connection or whole. */
import { isRecord } from "../../support/keys.js";
import { connectionOf, invalidArgument, type Connection } from "../data/relay.js";
import { refuse, UpstreamError } from "../http/errors.js";
import type { RestInput } from "../rest/input.js";
import { lastOf, readBackwards } from "./backwards.js";
import { cursorOf, readCursor, type Row } from "./cursors.js";
import { readForwards } from "./forwards.js";
import { checkCarried, NoList, Pages, type FetchPage } from "./pages.js";
import { CONNECTION_AND_ALL, isCount, isCounted, pagingOf, type Paging } from "./settings.js";

/** The result of a call that has `connection` or `all`. */
export async function paged(input: RestInput, fetchPage: FetchPage): Promise<unknown> {
  const { connection, all } = input;
  if (all != null && connection != null) refuse(CONNECTION_AND_ALL);
  const pages = new Pages(pagingOf(input.paging, all == null), input, fetchPage);
  try {
    return await (all == null ? connect(pages, isRecord(connection) ? connection : {}) : readAll(pages, all as number));
  } catch (error) {
    if (error instanceof NoList) return null;
    throw error;
  }
}

const valueOf = ({ page, index }: Row): unknown => page.rows[index];

async function readAll(pages: Pages, most: number): Promise<unknown[]> {
  await pages.fetch(pages.first, most + 1);
  if ((pages.total ?? 0) <= most) {
    const from = { address: pages.first, skip: 0 };
    const { rows, hasMore } = await readForwards(pages, { from, count: most, mustSeeMore: true });
    if (!hasMore) return rows.map(valueOf);
  }
  throw new UpstreamError(`The upstream has more than the ${most} rows that "all" allows`);
}

/** As the Relay specification has it, the cursors cut the list, then `first` does, and then `last`. */
async function connect(
  pages: Pages,
  args: Record<string, unknown>,
): Promise<Connection & { nodes: unknown[]; totalCount: number | null }> {
  const { paging } = pages;
  for (const key of ["last", "before"] as const) {
    if (args[key] != null && !isCounted(paging))
      throw invalidArgument(key, 'cannot be used: this list pages only forwards, with "first" and "after"');
  }
  const last = countOf("last", args.last, paging);
  const usual = last === undefined ? Math.min(paging.pageSize, paging.maxFirst) : undefined;
  const first = countOf("first", args.first, paging) ?? usual;
  const from = readCursor("after", args.after, pages)?.after ?? { address: pages.first, skip: 0 };
  const until = readCursor("before", args.before, pages)?.before;

  const ahead = first === undefined ? undefined : await readForwards(pages, { from, count: first, until });
  const behind =
    last === undefined
      ? undefined
      : ahead
        ? lastOf(ahead.rows, last)
        : await readBackwards(pages, { from, count: last, until });
  const { rows } = behind ?? ahead!;
  for (const page of new Set(rows.map((row) => row.page))) checkCarried(page);
  const edges = rows.map((row) => ({ cursor: cursorOf(row, pages), node: valueOf(row) }));
  return {
    ...connectionOf(edges, behind?.hasMore ?? false, ahead?.hasMore ?? false),
    nodes: rows.map(valueOf),
    totalCount: pages.total ?? null,
  };
}

function countOf(key: "first" | "last", count: unknown, { maxFirst }: Paging): number | undefined {
  if (count == null) return undefined;
  if (isCount(count) && count <= maxFirst) return count;
  throw invalidArgument(key, `must be a whole number from 0 to ${maxFirst}`);
}
