import { entryOf } from "../../support/collections.js";
import type * as kit from "./kit.js";

const LONGEST_HINT = 32;

/** The text being generated: functions, and then the constants that they use. */
export class ProgramText {
  private readonly functions: string[] = [];
  private readonly constants: string[] = [];
  private readonly constantNames = new Map<object, string>();
  private readonly nameCounts = new Map<string, number>();
  private readonly imports = new Set<string>();

  /** A new identifier. The hint only helps the reader: the number keeps it apart from keywords and from the kit. */
  name(hint: string): string {
    const stem =
      hint
        .slice(-LONGEST_HINT)
        .replace(/\W+/g, "_")
        .replace(/^[\d_]+|_+$/g, "") || "value";
    const count = (this.nameCounts.get(stem) ?? 0) + 1;
    this.nameCounts.set(stem, count);
    return `${stem}_${count}`;
  }

  /** The name of a part of the kit. */
  use(name: keyof typeof kit): string {
    this.imports.add(name);
    return name;
  }

  /** The name of a constant that stands for `owner`, whose code is made on first use. */
  constant(owner: object, hint: string, code: () => string): string {
    return entryOf(this.constantNames, owner, () => {
      const name = this.name(hint);
      this.constants.push(`const ${name} = ${code()};`);
      return name;
    });
  }

  addFunction(signature: string, body: readonly string[]): void {
    this.functions.push([`function ${signature} {`, ...indent(body), "}"].join("\n"));
  }

  /** The body of a function of `kit` that returns `result`. */
  finish(result: string): string {
    const imports = `const { ${[...this.imports].sort().join(", ")} } = kit;`;
    return ['"use strict";', imports, ...this.functions, this.constants.join("\n"), `return ${result};`].join("\n\n");
  }
}

/** The statements of one block of a generated function. */
export class CodeBlock {
  readonly lines: string[] = [];
  private readonly kept = new Map<string, string>();

  constructor(
    private readonly program: ProgramText,
    private readonly outer?: CodeBlock,
  ) {}

  add(line: string): void {
    this.lines.push(line);
  }

  /** Declares a variable, and gives its name. */
  declare(keyword: "const" | "let", hint: string, code?: string): string {
    const name = this.program.name(hint);
    this.add(code === undefined ? `${keyword} ${name};` : `${keyword} ${name} = ${code};`);
    return name;
  }

  /** Adds `head { variable = … }`, where `compute` writes what leads to the value and gives its code. */
  assignIn(head: string, variable: string, compute: (inner: CodeBlock) => string): void {
    const inner = new CodeBlock(this.program, this);
    const assignment = `${variable} = ${compute(inner)};`;
    if (inner.lines.length === 0) return this.add(`${head} ${assignment}`);
    for (const line of [`${head} {`, ...indent([...inner.lines, assignment]), "}"]) this.add(line);
  }

  /** The variable that this block, or one around it, keeps a value in. It is declared if there is none yet. */
  once(key: string, hint: string, code = (): string => key): string {
    return this.recall(key) ?? entryOf(this.kept, key, () => this.declare("const", hint, code()));
  }

  private recall(key: string): string | undefined {
    return this.kept.get(key) ?? this.outer?.recall(key);
  }
}

export function hintOf(path: readonly (string | number)[]): string {
  return path.join("_") || "whole";
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}
