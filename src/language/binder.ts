import { didYouMean } from "../support/did-you-mean.js";
import type * as ast from "./ast.js";
import { builtInSource } from "./keywords.js";
import { MAX_PROBLEMS } from "./limits.js";
import { Names } from "./names.js";
import { Problem, quote } from "./problem.js";
import type { CatchTexts } from "./statement-parser.js";
import { childrenOf, termsOf, walk, type Node } from "./tree.js";

/** A block may declare a million names, and each unknown one is compared with these. */
const MOST_COMPARED = 1000;

export interface BindOptions {
  /** Names that are not reported when undeclared, since their declaration may be what failed to parse. */
  lostWords?: ReadonlySet<string>;
  catchTexts?: CatchTexts;
}

/** Sets the `binding` of every name in the instructions, and gives the names that are misused. */
export function bindNames(instructions: readonly ast.Instruction[], options: BindOptions = {}): Problem[] {
  const binder = new Binder(options);
  for (const instruction of instructions) if (instruction.kind !== "const") binder.bindBody(instruction.body);
  return binder.problems;
}

class Binder {
  readonly problems: Problem[] = [];

  constructor(private readonly options: BindOptions) {}

  bindBody(body: ast.Statement[]): void {
    const seen = new Set<string>();
    for (const statement of body) {
      if (statement.kind !== "with") continue;
      if (seen.has(statement.handle)) {
        this.report(`A second handle named ${quote(statement.handle)}`, statement.loc, 'Rename one with "as".');
      }
      seen.add(statement.handle);
    }
    const names = new Names(body);
    for (const statement of body) this.bind(statement, names);
  }

  /** In a mapping or a scope block, the aliases count as written before the other statements. */
  private bindInnerBlock(body: ast.Statement[], names: Names): void {
    for (const statement of body) if (statement.kind === "alias") this.bind(statement, names);
    for (const statement of body) if (statement.kind !== "alias") this.bind(statement, names);
  }

  private bind(node: Node, names: Names): void {
    switch (node.kind) {
      case "onError":
        return;
      case "alias":
        return names.declare(node, () => this.bindChain(node.value, names));
      case "force":
        return this.resolve(node.target, names.handle(node.target.text) ?? names.source(node.target.text), names);
      case "wire":
        this.bindTarget(node.target, names);
        return this.bindChain(node.value, names);
      case "spread":
        return this.bindChain(node.value, names);
      case "scope":
        this.bindTarget(node.target, names);
        return this.bindInnerBlock(node.body, new Names(node.body, names));
      case "mapping":
        this.bind(node.source, names);
        return this.bindInnerBlock(node.body, new Names(node.body, names, node));
      case "reference":
        return this.bindSource(node.name, names);
      case "pipe":
        this.resolve(node.handle, names.handle(node.handle.text), names);
        return this.bind(node.source, names);
      default:
        for (const child of childrenOf(node)) this.bind(child, names);
    }
  }

  private bindChain(chain: ast.Chain, names: Names): void {
    const text = this.options.catchTexts?.get(chain);
    if (text && namesSomethingUndeclared(chain.catch!, names)) chain.catch = text;
    for (const term of termsOf(chain)) this.bind(term, names);
  }

  private bindSource(name: ast.Name, names: Names): void {
    const declaration = names.source(name.text);
    this.resolve(name, declaration, names);
    if (declaration?.kind === "with" && declaration.source === "output") {
      const hint = "The output is only written. To use a value twice, give it an alias.";
      this.report(`The output handle ${quote(name.text)} is read`, name.loc, hint);
    }
  }

  private bindTarget({ handle: name }: ast.Target, names: Names): void {
    if (!name) return;
    const handle = names.handle(name.text);
    this.resolve(name, handle, names);
    if (!handle || handle.source === "tool") return;
    if (handle.source !== "output") {
      const hint = `The ${handle.source} is only read. A target is the output, a tool or a define.`;
      this.report(`A wire to ${quote(name.text)}`, name.loc, hint);
    } else if (names.isInMapping()) {
      const hint = "Start the target with a dot to set a field of the element.";
      this.report(`A wire to the output handle ${quote(name.text)} inside a mapping`, name.loc, hint);
    }
  }

  private resolve(name: ast.Name, declaration: ast.Declaration | undefined, names: Names): void {
    if (declaration) name.binding = declaration.id;
    else if (!this.options.lostWords?.has(name.text) && this.problems.length < MAX_PROBLEMS) {
      this.report(`Unknown handle ${quote(name.text)}`, name.loc, adviceFor(name.text, names));
    }
  }

  private report(message: string, loc: ast.SourceLocation, hint: string): void {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(new Problem(message, loc, hint));
  }
}

function adviceFor(name: string, names: Names): string {
  if (names.source(name)) return "An alias or an element cannot be wired or piped through; only a handle can.";
  const hyphen = name.indexOf("-");
  if (hyphen > 0 && names.source(name.slice(0, hyphen)) && /^\d+$/.test(name.slice(hyphen + 1))) {
    return 'To subtract, put a space before the "-".';
  }
  const visible = names.visible().slice(0, MOST_COMPARED);
  const renamed = visible.find((handle) => names.handle(handle)?.name === name);
  if (renamed) return `It is declared as ${quote(renamed)}.`;
  const suggestion = builtInSource(name) ? "" : didYouMean(name, visible);
  return suggestion || `Declare it with ${quote(`with ${name}`)}.`;
}

function namesSomethingUndeclared(template: Node, names: Names): boolean {
  let found = false;
  walk([template], (node) => {
    if (node.kind === "reference") found ||= !names.source(node.name.text);
    if (node.kind === "pipe") found ||= !names.handle(node.handle.text);
  });
  return found;
}
