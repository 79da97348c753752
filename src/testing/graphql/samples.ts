import { types } from "node:util";
import { isRecord } from "../../support/keys.js";
import { isPlainObject, memberOf } from "../compare.js";

type Patterns = readonly (readonly string[])[] | undefined;

/** What is known of one place in a result, before GraphQL runs: the values seen there, and those expected. */
export class Samples {
  /** The values inside all the lists. */
  private readonly items: readonly unknown[];
  /** How many lists are around each item, or `undefined` if that varies. */
  readonly listDepth: number | undefined;

  private constructor(
    private readonly seen: readonly unknown[],
    private readonly expected: readonly unknown[],
    /** The rest of each of the scenario's `fields` that leads here. Absent if everything is selected. */
    private readonly patterns: Patterns,
    /** The items above, so that data which holds itself comes to an end. */
    private readonly above: ReadonlySet<unknown>,
  ) {
    let level = [...seen, ...expected].filter(isTelling);
    let depth = 0;
    for (; level.length > 0 && level.every(Array.isArray); depth++) level = level.flat().filter(isTelling);
    this.listDepth = level.some(Array.isArray) ? undefined : depth;
    this.items = level;
  }

  static of(data: unknown, expected: unknown, fields: readonly string[] = []): Samples {
    const isAll = fields.length === 0 || fields.includes("*");
    const patterns = isAll ? undefined : fields.map((field) => field.replace(/\.\*$/, "").split("."));
    return new Samples([data], typeof expected === "function" ? [] : [expected], patterns, new Set());
  }

  /** Whether the scenario's `fields` leave out nothing beneath. */
  get isWhole(): boolean {
    return !this.patterns;
  }

  /** Whether nothing here says what is beneath. */
  get isBlank(): boolean {
    return this.isWhole && this.items.every((item) => this.above.has(item));
  }

  /** The keys to select, or none unless every item is a plain object. */
  get keys(): string[] {
    if (this.isBlank || this.listDepth === undefined || !this.items.every(isPlainObject)) return [];
    return [...new Set(this.patterns?.map(([key]) => key!) ?? this.items.flatMap((item) => Object.keys(item)))];
  }

  /** Whether the scenario's `fields` let this key through. */
  allows(key: string): boolean {
    return this.patterns?.some(([first]) => first === key) ?? true;
  }

  /** Whether the scenario asks for this key by name, in `fields` or in `assertGraphql`. */
  names(key: string): boolean {
    return this.patterns ? this.allows(key) : membersOf(this.expected, key).some((member) => member !== undefined);
  }

  /** A renamed field has two keys. */
  at(...keys: string[]): Samples {
    const rests = this.patterns?.filter(([first]) => keys.includes(first!)).map((pattern) => pattern.slice(1));
    const patterns = rests?.every((rest) => rest.length > 0) ? rests : undefined;
    const above = new Set([...this.above, ...this.items.filter(isRecord)]);
    const beneath = (values: readonly unknown[]): unknown[] => keys.flatMap((key) => membersOf(values, key));
    return new Samples(beneath(this.seen), beneath(this.expected), patterns, above);
  }
}

function membersOf(values: readonly unknown[], key: string): unknown[] {
  return values.flat(Infinity).map((item) => (isTelling(item) ? memberOf(item, key) : undefined));
}

/** Null, an error and the pattern for an error may each stand in a field of any type. */
function isTelling(value: unknown): boolean {
  return value !== null && value !== undefined && !types.isNativeError(value) && !types.isRegExp(value);
}
