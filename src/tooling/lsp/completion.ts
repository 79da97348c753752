/**
 * A mark is typed at the cursor, so that there is always a word there, and the text is parsed as a draft. The part
 * that the parser gives that word decides what is offered.
 */
import { isAbstractType, isInterfaceType, isObjectType } from "graphql";
import type { CompletionItem, CompletionItemKind, Position } from "vscode-languageserver";
import { TYPE_NAME } from "../../fields/type-bridges.js";
import type * as ast from "../../language/ast.js";
import { impliedNamesIn } from "../../language/syntax/implied-names.js";
import { isWord } from "../../language/syntax/lexer.js";
import { TOP_LEVEL_KEYWORDS } from "../../language/syntax/recovery.js";
import type { Node } from "../../language/tree.js";
import { blockMember, functionMember } from "./descriptions.js";
import { BridgeFile, type TextSpan } from "./file.js";
import type { Project } from "./project.js";
import { membersOf, shapeAt, type KnownMember } from "./shape.js";
import { Values } from "./values.js";
import { wordAt, type NamedWord } from "./words.js";

const MARK = "_cursor_";
const DEPRECATED = 1;
const KINDS = { tool: 3, key: 5, name: 6, type: 7, keyword: 14, value: 20 } satisfies Record<
  string,
  CompletionItemKind
>;

/** Some members of one kind, and the text that choosing one replaces. */
interface Offer {
  kind: keyof typeof KINDS;
  members: KnownMember[];
  loc: ast.SourceLocation;
  prefix?: string;
}

export function completionsAt(project: Project, file: BridgeFile, position: Position): CompletionItem[] {
  const offset = file.offsetAt(position);
  const before = file.text.slice(file.lineAround(offset).start, offset);
  const wordStart = before.search(/(?<=^|[\s{])[\p{L}\p{N}_-]*$/u);
  // A scope block takes no statement that starts with a bare word, so there the dot is typed for the user.
  const withDot = (): CompletionItem[] | undefined =>
    itemsAt(project, file, offset, offset - before.length + wordStart);
  return itemsAt(project, file, offset) ?? (wordStart < 0 ? undefined : withDot()) ?? [];
}

/** `undefined` if the parser has no place for a word there. `dotAt` is where to type a dot, before the cursor. */
function itemsAt(project: Project, file: BridgeFile, offset: number, dotAt?: number): CompletionItem[] | undefined {
  const line = file.lineAround(offset);
  const before = file.text.slice(line.start, offset);
  const { closers, isInString } = closersFor(before, file.text.slice(offset, line.end));
  const typed = MARK + closers;
  const inSight = new Map<ast.Name, Map<string, ast.Declaration | undefined>>();
  const dot = dotAt === undefined ? "" : ".";
  const text =
    file.text.slice(0, dotAt ?? offset) +
    dot +
    file.text.slice(dotAt ?? offset, offset) +
    typed +
    file.text.slice(offset);
  const marked = BridgeFile.unfinished(file.uri, text, (name, look) => {
    if (name.loc.startLine === file.source.lineAt(offset))
      inSight.set(name, name.text.includes(MARK) ? look() : new Map<string, undefined>());
  });

  const word = wordAt(marked, offset + dot.length + 1);
  let offers: Offer[];
  if (word?.text.includes(MARK)) offers = new Completer(project.with(marked), word, inSight).offers();
  else if (/^\p{L}*$/u.test(before)) {
    const isBlank = file.text.slice(0, line.start).replace(/#.*/g, "").trim() === "";
    const words = isBlank ? ["version 1.5"] : file.isClassic ? [] : TOP_LEVEL_KEYWORDS;
    offers = [{ kind: "keyword", members: named(words), loc: marked.source.locate(line.start, offset + MARK.length) }];
  } else return undefined;

  const items = new Map<string, CompletionItem>();
  for (const { kind, members, loc, prefix = dot } of offers) {
    const { start, end } = marked.spanOf(loc);
    // The protocol takes only a range within the cursor's line.
    if (start < line.start) continue;
    const span: TextSpan = {
      start: dotAt ?? start,
      end: Math.min(line.end, Math.max(offset, end - typed.length - dot.length)),
    };
    const range = file.rangeOf(span);
    for (const member of members) {
      const label = prefix + member.name;
      if (member.isHidden || member.name === "" || label.includes(MARK) || items.has(label)) continue;
      const isInPlaceholder = isInString && !marked.text.startsWith('"', start);
      const newText = prefix + (kind === "key" ? spelt(member.name, isInPlaceholder) : (member.text ?? member.name));
      items.set(label, {
        label,
        kind: KINDS[kind],
        detail: member.signature,
        ...(member.doc && { documentation: { kind: "markdown", value: member.doc } }),
        ...(member.isDeprecated && { tags: [DEPRECATED] }),
        filterText: marked.text.startsWith('"', start) && kind === "key" ? JSON.stringify(label) : label,
        sortText: String(items.size).padStart(5, "0"),
        textEdit: { range, newText },
      });
    }
  }
  return [...items.values()];
}

/** What ends a string and a placeholder that are open at the cursor, unless the rest of the line does. */
function closersFor(before: string, after: string): { closers: string; isInString: boolean } {
  const unescaped = (text: string): string => text.replace(/\\./g, "");
  const open = /^[^"#]*"(.*)$/s.exec(unescaped(before).replace(/"[^"]*"/g, ""))?.[1];
  if (open === undefined) return { closers: "", isInString: false };
  const rest = unescaped(after);
  const lacksBrace = /\{[^}]*$/.test(open) && !/^[^{"]*\}/.test(rest);
  const lacksQuote = rest.split('"').length % 2 === 1;
  return {
    closers: (lacksBrace || (lacksQuote && /\{[^}]*$/.test(open)) ? "}" : "") + (lacksQuote ? '"' : ""),
    isInString: true,
  };
}

function spelt(key: string, isInPlaceholder: boolean): string {
  if (isWord(key)) return key;
  return isInPlaceholder ? `\\${JSON.stringify(key).slice(0, -1)}\\"` : JSON.stringify(key);
}

function named(names: readonly string[]): KnownMember[] {
  return names.map((name) => ({ name }));
}

class Completer {
  private readonly values: Values;

  constructor(
    private readonly project: Project,
    private readonly word: NamedWord,
    /** For each name on the line that nothing declares. */
    private readonly inSight: ReadonlyMap<ast.Name, ReadonlyMap<string, ast.Declaration | undefined>>,
  ) {
    this.values = new Values(project, [word.block]);
  }

  offers(): Offer[] {
    const { word, values } = this;
    const { loc, block } = word;
    switch (word.role) {
      case "type":
        return [{ kind: "type", members: values.choicesFor(word).filter(({ name }) => this.isOpenType(name)), loc }];
      case "field":
        return [
          {
            kind: "key",
            members: block.kind === "bridge" ? this.unbridgedFields(block.type) : values.choicesFor(word),
            loc,
          },
        ];
      case "tool": {
        const isWithLine = word.line && values.parentOf(word.line)?.kind !== "call";
        const sources = isWithLine ? impliedNamesIn(block as ast.Body) : [];
        return [
          { kind: "tool", members: this.tools(word.line !== undefined), loc },
          { kind: "keyword", members: named(sources), loc },
        ];
      }
      case "name":
        return this.names(word.name, word.node);
      case "step":
        return [
          { kind: "key", members: values.choicesFor(word), loc },
          ...this.afterUnknownName(word.access, word.index),
        ];
      case "key":
        return [{ kind: "key", members: values.choicesFor(word), loc }];
      case "constant": {
        // What follows a "=" is never a template, so a path with a placeholder has no place there.
        const wire = values.parentOf(word.node);
        const isPlain = wire?.kind === "wire" && wire.constant !== undefined;
        const members = values.choicesFor(word).filter(({ name, text = name }) => !isPlain || text === name);
        return [{ kind: "value", members, loc }];
      }
      case "block":
      case "declaration":
        return [];
    }
  }

  private names(name: ast.Name, node: Node): Offer[] {
    const { values } = this;
    const { loc, block } = this.word;
    const members = [...(this.inSight.get(name) ?? [])].map(([text, declaration]): KnownMember => {
      const signature =
        declaration?.kind === "with" ? `with ${declaration.name}` : values.declared(declaration).type?.();
      return { name: text, signature };
    });
    const names: Offer = { kind: "name", members, loc };
    if (node.kind === "wire" || node.kind === "scope") {
      if (node.target.path.length > 0) return [names];
      const keywords = ["with", "alias", "force", ...(block.kind === "tool" ? ["on error"] : [])];
      const keys = membersOf(values.objectAround(node));
      return [
        { kind: "key", members: keys, loc, prefix: "." },
        names,
        { kind: "keyword", members: named(keywords), loc },
      ];
    }
    if (node.kind !== "reference") return [names];
    // A placeholder holds neither a call nor a constant.
    if (values.parentOf(node)?.kind === "template" || node.steps.length > 0) return [names];
    return [
      ...this.keysOfCall(node, []),
      { kind: "value", members: values.expected(node).values?.() ?? [], loc },
      names,
      { kind: "tool", members: this.tools(true), loc },
    ];
  }

  /** Until its bracket or its colon is typed, `std.str.tr` or `api(query.pa` reads as a name that nothing declares. */
  private afterUnknownName(access: ast.Access, index: number): Offer[] {
    if (access.kind !== "reference" || !this.inSight.has(access.name)) return [];
    const path = [access.name.text, ...access.steps.slice(0, index).map(({ key }) => key)];
    const members = this.tools(true)
      .filter(({ name }) => name.startsWith(`${path.join(".")}.`))
      .map((member) => ({ ...member, name: member.name.slice(path.join(".").length + 1) }));
    return [...this.keysOfCall(access, path), { kind: "tool", members, loc: this.word.loc }];
  }

  /** A call's first argument may go without a key, so what is typed there may be either. */
  private keysOfCall(reference: ast.Reference, path: string[]): Offer[] {
    const member = this.values.parentOf(reference);
    const call = member && this.values.parentOf(member);
    if (call?.kind !== "call" || !call.startsBare || call.body[0] !== member) return [];
    return [{ kind: "key", members: membersOf(shapeAt(this.values.objectAround(member!), path)), loc: this.word.loc }];
  }

  private tools(withDefines: boolean): KnownMember[] {
    const { project } = this;
    const blocks = [...project.library.tools.values(), ...(withDefines ? project.library.defines.values() : [])];
    return [
      ...blocks.filter((block) => block !== this.word.block).map((block) => blockMember(project, block)),
      ...project.tools.names().map((name) => functionMember(project, { name })),
    ];
  }

  private isOpenType(name: string): boolean {
    if (name.startsWith("__")) return false;
    if (this.word.block.kind === "bridge") return this.unbridgedFields(name).length > 0;
    return this.values.schema!.declaredIn(this.project.inputs.schema!.getType(name)).length > 0;
  }

  private unbridgedFields(name: string): KnownMember[] {
    const { schema } = this.project;
    const owner = schema?.schema.getType(name);
    const isUndecided = isAbstractType(owner) && !schema!.typeBridgeOf(owner);
    const typeName = isUndecided ? [{ name: TYPE_NAME, doc: "Decides which object type a value has." }] : [];
    if (!isObjectType(owner) && !isInterfaceType(owner)) return typeName;
    const fields = owner.getFields();
    const open = this.values
      .schema!.declaredIn(owner)
      .filter((member) => !schema!.resolvesItself({ owner, field: fields[member.name]! }));
    return [...open, ...typeName];
  }
}
