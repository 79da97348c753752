import type * as ast from "../ast.js";
import type { CatchTexts } from "./chain-parser.js";
import type { Draft } from "./draft.js";
import { formatOf } from "../format-number.js";
import { ImpliedNames } from "./implied-names.js";
import { MAX_PROBLEMS } from "../limits.js";
import { Names } from "./names.js";
import { Problem, quote } from "../problem.js";
import { childrenOf, termsOf, walk, type Node } from "../tree.js";
import { adviceOnMethod, adviceOnUnknown, type Use } from "./unknown-names.js";

/** What the parser of 1.5 knows beside the tree. The classic dialect has none of it, and no implied names. */
export interface BindOptions {
  /** Names that are not reported when undeclared, since their declaration may be what failed to parse. */
  lostWords: ReadonlySet<string>;
  catchTexts: CatchTexts;
  withQuotedKeys: ReadonlySet<ast.Instruction>;
  draft?: Draft;
}

/** Sets the `binding` of every name, adds the implied `with` lines, settles each `format`, and gives the misused names. */
export function bindNames(instructions: readonly ast.Instruction[], options?: BindOptions): Problem[] {
  const binder = new Binder(instructions, options);
  for (const instruction of instructions) if ("body" in instruction) binder.bindBlock(instruction);
  binder.addImpliedLines();
  return binder.problems;
}

class Binder {
  readonly problems: Problem[] = [];
  private readonly bound: { block: ast.Body; names: Names; implied: ImpliedNames }[] = [];
  private fileIsShort = false;
  private block!: ast.Body;
  private implied: ImpliedNames | undefined;
  /** Whether the block is known to use a short form. */
  private isShort = false;
  private hasPlainCatchText = false;

  constructor(
    private readonly file: readonly ast.Instruction[],
    private readonly options: BindOptions | undefined,
  ) {}

  /**
   * In files that are older than the short forms, `catch "{input.x}"` with no `with input` is plain text, and so it
   * stays. A block that has a short form elsewhere cannot be that old, and is bound again with such texts as templates.
   */
  bindBlock(block: ast.Body): void {
    const known = this.problems.length;
    this.block = block;
    let names = this.bindBody(false);
    if (!this.implied) return;
    const isShort = this.usesShortForm();
    this.fileIsShort ||= isShort;
    if (isShort && this.hasPlainCatchText) {
      this.problems.length = known;
      names = this.bindBody(true);
    }
    this.bound.push({ block, names, implied: this.implied });
    block.format = formatOf(block);
  }

  /**
   * In older files, `on error <- context.x` with no `with context` has no effect, and so it stays. That line is often
   * all that its block holds, so here a short form anywhere in the file shows that the name is meant.
   */
  addImpliedLines(): void {
    const isShort = this.fileIsShort || this.file.some(({ format }) => format > 1);
    for (const { block, names, implied } of this.bound) {
      for (const line of isShort ? block.body : []) {
        if (line.kind !== "onError" || line.value.kind !== "reference") continue;
        if (!names.source(line.value.name.text)) implied.use(line.value.name, names);
      }
      block.body.unshift(...implied.used());
    }
  }

  private usesShortForm(): boolean {
    const { block, implied, options } = this;
    return implied!.used().length > 0 || formatOf(block) > 1 || options!.withQuotedKeys.has(block);
  }

  private bindBody(isShort: boolean): Names {
    const { body } = this.block;
    this.implied = this.options && new ImpliedNames(this.block);
    this.isShort = isShort;
    this.hasPlainCatchText = false;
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
    return names;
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
      case "force": {
        const { text } = node.target;
        return this.resolve(node.target, names.handle(text) ?? this.sourceOf(node.target, names), names, {
          role: "call",
          path: [],
        });
      }
      case "wire":
        this.bindTarget(node.target, names);
        return this.bindChain(node.value, names);
      case "spread":
      case "group":
        return this.bindChain(node.value, names);
      case "scope":
        this.bindTarget(node.target, names);
        return this.bindInnerBlock(node.body, new Names(node.body, names));
      case "mapping":
        this.bind(node.source, names);
        return this.bindInnerBlock(node.body, new Names(node.body, names, node));
      case "reference":
        return this.bindSource(node, names);
      case "pipe":
        this.resolve(node.handle, names.handle(node.handle.text), names, { role: "call", path: node.path });
        return this.bind(node.source, names);
      case "lookup":
        this.bind(node.base, names);
        return this.bindChain(node.key, names);
      case "list":
        return node.items.forEach((item) => this.bindChain(item, names));
      case "call":
        this.refuseMethod(node.callee, names);
        return node.body.forEach((member) => this.bind(member, names));
      case "object":
      case "throwData":
      case "index":
      case "with":
      case "literal":
      case "template":
      case "binary":
      case "not":
      case "ternary":
      case "throw":
      case "panic":
      case "continue":
      case "break":
        return childrenOf(node).forEach((child) => this.bind(child, names));
      default:
        return node satisfies never;
    }
  }

  private bindChain(chain: ast.Chain, names: Names): void {
    const readings = this.options?.catchTexts.get(chain);
    if (readings) chain.catch = this.canFill(readings.template, names) ? readings.template : readings.text;
    this.hasPlainCatchText ||= readings !== undefined && chain.catch === readings.text;
    for (const term of termsOf(chain)) this.bind(term, names);
  }

  private canFill(template: ast.Template, names: Names): boolean {
    const isImplied = (name: string): boolean => this.isShort && name !== "output" && this.implied!.offers(name, names);
    let can = true;
    walk([template], (node) => {
      if (node.kind === "reference") can &&= names.source(node.name.text) !== undefined || isImplied(node.name.text);
      if (node.kind === "pipe") can &&= names.handle(node.handle.text) !== undefined;
      if (node.kind === "lookup") can &&= this.isShort;
    });
    return can;
  }

  /** `input.name.trim()` has the form of a call, but nobody names a tool so. */
  private refuseMethod({ name, loc }: ast.With, names: Names): void {
    const [first, ...keys] = name.split(".") as [string, ...string[]];
    const declaration = names.source(first);
    const isData = declaration
      ? declaration.kind === "with" && declaration.source !== "tool"
      : this.implied?.offers(first, names);
    if (!isData || keys.length < 2) return;
    const method = keys.pop()!;
    this.report(`A call of the method ${quote(method)}`, loc, adviceOnMethod(method, [first, ...keys].join(".")));
  }

  private sourceOf(name: ast.Name, names: Names): ast.Declaration | undefined {
    return names.source(name.text) ?? this.implied?.use(name, names);
  }

  private bindSource({ name, steps }: ast.Reference, names: Names): void {
    const declaration = this.sourceOf(name, names);
    this.resolve(name, declaration, names, { role: "source", path: steps.map((step) => step.key) });
    if (declaration?.kind === "with" && declaration.source === "output") {
      const hint = "The output is only written. To use a value twice, give it an alias.";
      this.report(`The output handle ${quote(name.text)} is read`, name.loc, hint);
    }
  }

  private bindTarget({ handle: name, path }: ast.Target, names: Names): void {
    if (!name) return;
    const handle = names.handle(name.text) ?? this.implied?.use(name, names);
    this.resolve(name, handle, names, { role: "target", path });
    if (!handle || (handle.source === "tool" && !handle.implied)) return;
    if (handle.source !== "output") {
      const hint = `The ${handle.name} is only read. A target is the output, a tool or a define.`;
      this.report(`A wire to ${quote(name.text)}`, name.loc, hint);
    } else if (names.isInMapping()) {
      const hint = "Start the target with a dot to set a field of the element.";
      this.report(`A wire to the output handle ${quote(name.text)} inside a mapping`, name.loc, hint);
    }
  }

  private resolve(name: ast.Name, declaration: ast.Declaration | undefined, names: Names, use: Use): void {
    if (!declaration) this.options?.draft?.onUnknownName?.(name, () => this.inSight(names, use));
    if (declaration && name.text !== "") name.binding = declaration.id;
    else if (!this.options?.lostWords.has(name.text) && this.problems.length < MAX_PROBLEMS) {
      const hint = adviceOnUnknown(name.text, use, {
        names,
        block: this.block,
        file: this.file,
        implied: this.implied,
      });
      this.report(`Unknown handle ${quote(name.text)}`, name.loc, hint);
    }
  }

  /** The names that may be used in this way here. Only the output is written, and it is never read. */
  private inSight(names: Names, { role }: Use): Map<string, ast.Declaration | undefined> {
    const fits = (source: string): boolean =>
      role === "source" ? source !== "output" : source === "output" && role === "target" && !names.isInMapping();
    const declared = names.visible().flatMap((text) => {
      const found = role === "source" ? names.source(text) : names.handle(text);
      return found && (found.kind !== "with" || found.source === "tool" || fits(found.source))
        ? [[text, found] as const]
        : [];
    });
    const implied = this.implied!.offered(names).filter(fits);
    return new Map([...implied.map((text) => [text, undefined] as const), ...declared]);
  }

  private report(message: string, loc: ast.SourceLocation, hint: string): void {
    if (this.problems.length < MAX_PROBLEMS) this.problems.push(new Problem(message, loc, hint));
  }
}
