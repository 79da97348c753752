import { entryOf } from "../../support/collections.js";
import type { Alias, Declaration, Index, Mapping, Statement, With } from "../ast.js";

/** The names that one block declares, as the binder moves through its statements. */
export class Names {
  readonly handles = new Map<string, With>();
  /** For each name, the last alias above the statement that is being bound. */
  private readonly earlier = new Map<string, Alias>();
  /** For each name, the aliases below that statement, the nearest one last. */
  private readonly later = new Map<string, Alias[]>();
  /** The aliases of the scope blocks that belong to this body or mapping, in written order. */
  private readonly scoped = new Map<string, Alias[]>();
  /** What the `with` lines name. */
  private readonly declared = new Set<string>();
  private readonly own = new Set<Alias>();
  private readonly outwards: Names[];

  constructor(
    statements: readonly Statement[],
    outer?: Names,
    readonly mapping?: Mapping,
  ) {
    this.outwards = [this, ...(outer?.outwards ?? [])];
    for (const statement of statements.toReversed()) {
      if (statement.kind !== "alias") continue;
      entryOf(this.later, statement.name, () => []).push(statement);
      this.own.add(statement);
    }
    for (const statement of statements) if (statement.kind === "with") this.handles.set(statement.handle, statement);
    for (const { name } of this.handles.values()) this.declared.add(name);
    if (mapping || !outer) this.collectScoped(statements, false);
  }

  /** Runs `bindValue`, during which the alias is hidden: it cannot read itself. */
  declare(alias: Alias, bindValue: () => void): void {
    this.later.get(alias.name)!.pop();
    bindValue();
    this.earlier.set(alias.name, alias);
  }

  /** What the first name of a source means. */
  source(name: string): Declaration | undefined {
    return (
      this.innermost(({ mapping }) => (mapping?.iterator === name ? mapping : indexNamed(name, mapping))) ??
      this.innermost(({ earlier, handles }) => earlier.get(name) ?? handles.get(name)) ??
      this.innermost(({ later }) => later.get(name)?.at(-1)) ??
      this.innermost(({ scoped }) => scoped.get(name)?.findLast((alias) => !this.isEnclosing(alias)))
    );
  }

  /** What the first name of a target or a pipe means. Aliases and iterators don't hide it. */
  handle(name: string): With | undefined {
    return this.innermost(({ handles }) => handles.get(name));
  }

  /** Whether a `with` line in sight declares this tool or source, under whatever handle. */
  declares(name: string): boolean {
    return this.outwards.some(({ declared }) => declared.has(name));
  }

  isInMapping(): boolean {
    return this.outwards.some(({ mapping }) => mapping);
  }

  /** For suggestions. */
  visible(): string[] {
    return this.outwards.flatMap(({ mapping, handles, earlier, later }) => [
      ...(mapping ? [mapping.iterator] : []),
      ...(mapping?.index ? [mapping.index.name] : []),
      ...handles.keys(),
      ...earlier.keys(),
      ...later.keys(),
    ]);
  }

  private innermost<Found>(find: (names: Names) => Found | undefined): Found | undefined {
    for (const names of this.outwards) {
      const found = find(names);
      if (found) return found;
    }
    return undefined;
  }

  private isEnclosing(alias: Alias): boolean {
    return this.outwards.some(({ own }) => own.has(alias));
  }

  private collectScoped(statements: readonly Statement[], inScopeBlock: boolean): void {
    for (const statement of statements) {
      if (statement.kind === "scope") this.collectScoped(statement.body, true);
      if (statement.kind === "alias" && inScopeBlock) entryOf(this.scoped, statement.name, () => []).push(statement);
    }
  }
}

function indexNamed(name: string, mapping: Mapping | undefined): Index | undefined {
  return mapping?.index?.name === name ? mapping.index : undefined;
}
