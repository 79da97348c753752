import type * as ast from "../ast.js";
import { UNBOUND } from "../syntax/cursor.js";
import { isHardKeyword, isSoftKeyword } from "../syntax/keywords.js";
import { isWord } from "../syntax/lexer.js";
import { constantJson } from "../syntax/strings.js";
import type { Ledger } from "./ledger.js";
import type { Handle, Json } from "./syntax.js";
import { literalOf } from "./values.js";

const LONGEST_MADE_NAME = 40;

/** Makes the declarations of one 1.5 block, under names that clash with nothing. */
export class Builder {
  /** The `with` lines, which come first. */
  readonly head: ast.With[] = [];
  readonly body: ast.Statement[] = [];
  private readonly declared = new Map<string, ast.With>();
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();
  private lastId = -1;

  /** `reserved` are the handles that the block's text uses. */
  constructor(
    reserved: Iterable<string>,
    private readonly ledger: Ledger,
  ) {
    this.taken = new Set(reserved);
  }

  nextId(): number {
    return ++this.lastId;
  }

  /** A 1.5 name, as near to `wanted` as is free. */
  freshName(wanted: string): string {
    const word = wanted.slice(0, LONGEST_MADE_NAME).replace(/[^\p{L}\p{N}_]/gu, "_");
    const base = isWord(word) ? word + (isKeyword(word) ? "_" : "") : `_${word}`;
    let count = this.counts.get(base) ?? 1;
    let name = base;
    while (this.taken.has(name)) name = `${base}${++count}`;
    this.counts.set(base, count);
    this.taken.add(name);
    return name;
  }

  /** The 1.5 name for a handle that the text uses. */
  nameFor(handle: string): string {
    return isWord(handle) && !isKeyword(handle) ? handle : this.freshName(handle);
  }

  /** Declares a handle of the classic text. */
  declare(handle: Handle): ast.With {
    const keepsKeyword = handle.handle === handle.source && handle.source !== "tool";
    const line = this.add({ ...handle, handle: keepsKeyword ? handle.handle : this.nameFor(handle.handle) });
    this.declared.set(handle.handle, line);
    return line;
  }

  /** Declares a handle that the classic text has no line for. */
  add({ source, name, handle, loc }: Handle): ast.With {
    const readsWhole = source === "const" && { readsWhole: true as const };
    const nestedFirst = name.includes(".") && { nestedFirst: true as const };
    this.head.push({ kind: "with", id: this.nextId(), source, name, handle, ...readsWhole, ...nestedFirst, loc });
    return this.head.at(-1)!;
  }

  /** The `with` line for a handle of the classic text. */
  lineOf(handle: string): ast.With | undefined {
    return this.declared.get(handle);
  }

  /** Adds an alias to `body`, and gives a reference to it. */
  alias(wanted: string, value: ast.Chain, body: ast.Statement[]): ast.Reference {
    const name = this.freshName(wanted);
    const { loc } = value.first;
    this.ledger.countAlias(loc);
    body.push({ kind: "alias", id: this.nextId(), name, value, loc });
    return reference(name, [], loc);
  }

  /** The term itself if it is a reference, or else an alias for it. */
  named(wanted: string, term: ast.Term, body: ast.Statement[]): ast.Reference {
    return term.kind === "reference"
      ? reference(term.name.text, term.steps, term.loc)
      : this.alias(wanted, chain(term), body);
  }

  /** Reads a path as classic files do: missing data gives `undefined`, and only a failure of `name` itself shows. */
  read(
    { name, canFail }: { name: string; canFail: boolean },
    keys: readonly ast.Key[],
    loc: ast.SourceLocation,
    body: ast.Statement[],
  ): ast.Reference | ast.Ternary {
    const hasName = keys.some((key) => typeof key === "string");
    if (keys.length === 0 || (hasName && !canFail)) return reference(name, safeSteps(keys), loc);
    if (hasName) return ifPresent(name, keys, loc);
    // 1.5 has no `?.[0]`, so a path of nothing but indexes is tested at each of them.
    let holder = name;
    for (const key of keys.slice(0, -1))
      holder = this.named(`${name}_item`, ifPresent(holder, [key], loc), body).name.text;
    return ifPresent(holder, keys.slice(-1), loc);
  }
}

function isKeyword(word: string): boolean {
  return isHardKeyword(word) || isSoftKeyword(word);
}

/** `h ? h?.a : h?.none`. The condition lets a failure through, which `?.` would swallow; the last part is `undefined`. */
function ifPresent(name: string, keys: readonly ast.Key[], loc: ast.SourceLocation): ast.Ternary {
  const whenTrue = reference(name, safeSteps(keys), loc);
  const whenFalse = reference(name, safeSteps(["none"]), loc);
  return { kind: "ternary", condition: reference(name, [], loc), whenTrue, whenFalse, loc };
}

function safeSteps(keys: readonly ast.Key[]): ast.Step[] {
  return keys.map((key) => ({ ...stepOf(key), safe: true }));
}

export function stepOf(key: ast.Key): ast.Step {
  return typeof key === "number" ? { key: String(key), index: true } : { key };
}

/** Where a `with` line that the classic text doesn't have is said to be: at the start of its block. */
export function startOf({ startLine, startColumn }: ast.SourceLocation): ast.SourceLocation {
  return { startLine, startColumn, endLine: startLine, endColumn: startColumn };
}

export function nameAt(text: string, loc: ast.SourceLocation): ast.Name {
  return { text, binding: UNBOUND, loc };
}

export function reference(name: string, steps: ast.Step[], loc: ast.SourceLocation): ast.Reference {
  return { kind: "reference", name: nameAt(name, loc), steps, loc };
}

/** `first ?? second ?? …` */
export function chain(first: ast.Term, rest: readonly ast.Term[] = []): ast.Chain {
  return { first, fallbacks: rest.map((value) => ({ operator: "??", value })) };
}

/** The `=` of 1.5 converts some text (`"7"` is 7). Such a value gets no `constant`, and so is printed after `<-`. */
export function constantOf(value: Json): Pick<ast.Wire, "value" | "constant"> {
  const { json, written } = value;
  const lowered = { value: chain(literalOf(value)) };
  if (!json.startsWith('"')) return { ...lowered, constant: json };
  if (isWord(written) || /^\/[\w./-]*$/.test(written)) return { ...lowered, constant: written };
  return constantJson(json.slice(1, -1)) === json ? { ...lowered, constant: json } : lowered;
}
