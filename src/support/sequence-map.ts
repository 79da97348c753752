type Key = readonly unknown[];

/**
 * A map whose keys are lists, and which compares their items as a `Map` compares keys. It is a radix tree, so a look-up
 * allocates nothing, where a key that is joined into text has to be built, copied and hashed each time.
 */
export class SequenceMap<Value> {
  private root: Subtree<Value> | undefined = undefined;

  get(key: Key): Value | undefined {
    let matched = 0;
    for (let tree = this.root; tree; tree = tree.branches?.get(key[matched])) {
      matched = tree.endOfMatch(key, matched);
      if (matched < tree.length) return undefined;
      if (matched === key.length) return tree.value;
    }
    return undefined;
  }

  /** The map keeps `key`, which must not be changed afterwards. */
  set(key: Key, value: Value): void {
    let tree = (this.root ??= new Subtree(key, key.length));
    for (let matched = tree.splitFor(key, 0); matched < key.length; matched = tree.splitFor(key, matched)) {
      const branches = (tree.branches ??= new Map<unknown, Subtree<Value>>());
      if (!branches.has(key[matched])) branches.set(key[matched], new Subtree(key, key.length));
      tree = branches.get(key[matched])!;
    }
    tree.value = value;
  }
}

/** The keys that start with the first `length` items of `sample`. */
class Subtree<Value> {
  constructor(
    private readonly sample: Key,
    public length: number,
    /** That of the key which has no further items. */
    public value?: Value,
    /** The longer keys, by their next item. */
    public branches?: Map<unknown, Subtree<Value>>,
  ) {}

  /** The position at which `key` leaves the common start. It is known to follow that up to `from`. */
  endOfMatch(key: Key, from: number): number {
    const { sample } = this;
    const end = Math.min(this.length, key.length);
    let at = from;
    while (at < end && (key[at] === sample[at] || Object.is(key[at], sample[at]))) at++;
    return at;
  }

  /** Shortens the common start to what `key` shares of it, and gives that length. */
  splitFor(key: Key, from: number): number {
    const end = this.endOfMatch(key, from);
    if (end === this.length) return end;
    const rest = new Subtree(this.sample, this.length, this.value, this.branches);
    this.branches = new Map<unknown, Subtree<Value>>().set(this.sample[end], rest);
    this.value = undefined;
    return (this.length = end);
  }
}
