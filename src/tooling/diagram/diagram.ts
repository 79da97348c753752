import { entryOf } from "../../support/collections.js";

export type BoxKind = "source" | "tool" | "define" | "value" | "field";

export interface Box {
  kind: BoxKind;
  lines: string[];
}

export interface Arrow {
  from: Box;
  to: Box;
  /** It is followed only after something else gave no value. */
  isFallback: boolean;
  /** One for each wire that joins the two boxes. */
  labels: Set<string>;
}

/** The boxes and arrows of one bridge or define, in the order in which they were added. */
export class Diagram {
  private readonly boxesByKey = new Map<unknown, Box>();
  private readonly arrowsByEnds = new Map<Box, Map<Box, Arrow[]>>();
  readonly arrows: Arrow[] = [];

  constructor(readonly title: string) {}

  get boxes(): Box[] {
    return [...this.boxesByKey.values()];
  }

  /** The one box for `key`. `onCreate` is called if it is new. */
  box(key: unknown, kind: BoxKind, lines: string[], onCreate?: (box: Box) => void): Box {
    return entryOf(this.boxesByKey, key, () => {
      const box = { kind, lines };
      onCreate?.(box);
      return box;
    });
  }

  connect(from: Box, to: Box, label: string, isFallback: boolean): void {
    const leaving = entryOf(this.arrowsByEnds, from, () => new Map<Box, Arrow[]>());
    const parallel = entryOf(leaving, to, () => []);
    let arrow = parallel.find((candidate) => candidate.isFallback === isFallback);
    if (!arrow) {
      parallel.push((arrow = { from, to, isFallback, labels: new Set() }));
      this.arrows.push(arrow);
    }
    if (label !== "") arrow.labels.add(label);
  }
}
