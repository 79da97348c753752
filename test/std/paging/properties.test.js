import { connectionFromArray, offsetToCursor } from "graphql-relay";
import { describe, expect, it } from "vitest";
import { SEARCH, seeds } from "../../support/effort.js";
import { seeded } from "../../support/random.js";
import { listOf, restOver, rowsTo, STYLES } from "./upstream.js";

/** A list of random length, whose pages are full, cut to the upstream's own limit, or of any length. */
function worldOf(style, seed) {
  const random = seeded(seed);
  const rows = rowsTo(random.below(25));
  const pageSize = 1 + random.below(7);
  const firstPage = style === "page" ? random.below(2) : 1;
  const total = random.pick([{}, { total: "meta.count" }, { totalHeader: "X-Total" }]);
  const isNumbered = style === "page" || style === "link";
  const limit = 1 + random.below(pageSize);
  const lengths = Array.from({ length: 60 }, () => 1 + random.below(pageSize));
  const ragged = (asked, number) => (isNumbered ? lengths[number] : 1 + random.below(asked));
  const lengthOf = random.pick([(asked) => asked, (asked) => Math.min(asked, limit), ragged]);
  const served = [];
  const rest = restOver(listOf(rows, { lengthOf, firstPage, onPage: (page) => served.push(page) }));
  const paging = { ...STYLES[style], ...total, pageSize, firstPage };
  const ask = (settings) => ((served.length = 0), rest({ paging, ...settings }));
  const hasTotal = Object.keys(total).length > 0;
  return { random, rows, pageSize, served, ask, hasTotal };
}

describe.each(Object.keys(STYLES))("paging by %s", (style) => {
  const isCounted = style === "offset" || style === "page";

  it("resumes after any edge, with no row lost or repeated and no needless page", SEARCH, async () => {
    for (const seed of seeds(40)) {
      const { random, rows, pageSize, served, ask, hasTotal } = worldOf(style, seed);
      for (let at = 0, after, isDone = false; !isDone;) {
        const first = random.below(12);
        const { edges, nodes, pageInfo, totalCount } = await ask({ connection: { first, after } });
        const note = `seed ${seed}, ${first} rows from ${at}: ${JSON.stringify(served)}`;
        expect(nodes, note).toEqual(rows.slice(at, at + first));
        expect([pageInfo.hasNextPage, totalCount], note).toEqual([
          at + first < rows.length,
          hasTotal ? rows.length : null,
        ]);

        // Each page but the last left the answer open, and none was asked for twice or lies wholly before the cursor.
        const needsProof = isCounted && !hasTotal;
        const settles = ({ start, end }) =>
          needsProof ? end > at + first || start === end : end >= Math.min(at + first, rows.length);
        expect(served.slice(0, -1).filter(settles), note).toEqual([]);
        expect(new Set(served.map(({ start }) => start)).size, note).toBe(served.length);
        expect(at - served[0].start, note).toBeLessThan(at < rows.length ? pageSize : pageSize + 1);
        expect(Math.max(...served.map(({ asked }) => asked)), note).toBeLessThanOrEqual(pageSize);

        isDone = at === rows.length;
        const taken = random.chance(0.5) ? edges.length : random.below(edges.length + 1);
        if (taken > 0) [at, after] = [at + taken, edges[taken - 1].cursor];
      }
    }
  });

  it("gives all the rows, or fails if they are too many", SEARCH, async () => {
    for (const seed of seeds(25)) {
      const { rows, served, ask, hasTotal } = worldOf(style, seed);
      expect(await ask({ all: rows.length }), `seed ${seed}`).toEqual(rows);
      const empty = served.filter(({ start, end }) => start === end);
      expect(empty.length, `seed ${seed}`).toBe(rows.length === 0 || (isCounted && !hasTotal) ? 1 : 0);
      if (rows.length > 0) await expect(ask({ all: rows.length - 1 })).rejects.toThrow('rows that "all" allows');
    }
  });

  it.runIf(isCounted)("walks backwards from the end, resuming before any edge", SEARCH, async () => {
    for (const seed of seeds(60)) {
      const { random, rows, served, ask } = worldOf(style, seed);
      for (let end = rows.length, before, isDone = false; !isDone;) {
        const last = 1 + random.below(9);
        const { edges, nodes, pageInfo } = await ask({ connection: { last, before } });
        const note = `seed ${seed}, ${last} rows before ${end}: ${JSON.stringify(served)}`;
        expect([nodes, pageInfo.hasPreviousPage], note).toEqual([rows.slice(Math.max(0, end - last), end), end > last]);
        const isNeedless = (page) => page.start >= end || page.end <= end - last;
        if (before && end > 0) expect(served.filter(isNeedless), note).toEqual([]);
        isDone = end === 0;
        const index = random.below(edges.length);
        [end, before] = [edges[index]?.node.id, edges[index]?.cursor];
      }
    }
  });

  it.runIf(isCounted)("agrees with graphql-relay on any mix of arguments", SEARCH, async () => {
    for (const seed of seeds(60)) {
      const { random, rows, ask } = worldOf(style, seed);
      const { edges: all } = await ask({ connection: random.pick([{ first: 99 }, { last: 99 }]) });
      for (let round = 0; round < 8; round++) {
        const [first, last] = random.pick([
          [random.below(9)],
          [undefined, random.below(9)],
          [random.below(9), random.below(9)],
        ]);
        const [after, before] = [0, 1].map(() => random.pick([undefined, random.pick(rows)?.id]));
        // For cursors in the wrong order, graphql-relay's flags describe no list.
        if (after >= before) continue;
        const cursors = (cursorAt) => ({
          after: after === undefined ? null : cursorAt(after),
          before: before === undefined ? null : cursorAt(before),
        });
        const summary = ({ edges, pageInfo }) => [
          edges.map(({ node }) => node.id),
          pageInfo.hasPreviousPage,
          pageInfo.hasNextPage,
        ];
        const ours = await ask({ connection: { first, last, ...cursors((id) => all[id].cursor) } });
        const theirs = connectionFromArray(rows, { first, last, ...cursors(offsetToCursor) });
        expect(summary(ours), `seed ${seed}: ${JSON.stringify({ first, last, after, before })}`).toEqual(
          summary(theirs),
        );
      }
    }
  });
});
