/** Quick fixes. The binder and the check have said what the cure is; here it becomes an edit. */
import type { CodeAction, Diagnostic } from "vscode-languageserver";
import { SEVERITIES } from "../../check/finding.js";
import { silenceableIn, silencingComment } from "../../check/ignoring.js";
import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { isWord } from "../../language/syntax/lexer.js";
import { declarationIn } from "../../language/syntax/unknown-names.js";
import { declarationsOf, type Node } from "../../language/tree.js";
import { didYouMean, suggestionIn } from "../../support/did-you-mean.js";
import type { BridgeFile, Edit, TextSpan } from "./file.js";
import { nameDeclaredBy } from "./symbols.js";
import { wordsOf, type NamedWord } from "./words.js";

const PLACEHOLDER = /\{[^{}]*\}/g;

interface Fix {
  title: string;
  edits: Edit[];
}

/** A diagnostic, with its place in the text and in the tree. */
interface Fault extends TextSpan {
  code: string;
  message: string;
  block: ast.Instruction | undefined;
}

export function fixesFor(file: BridgeFile, diagnostics: readonly Diagnostic[]): CodeAction[] {
  return diagnostics.flatMap((diagnostic) => {
    const { source, code, message, range } = diagnostic;
    if (source !== "bridgewire" || typeof message !== "string") return [];
    const [start, end] = [file.offsetAt(range.start), file.offsetAt(range.end)];
    const block = file.blocks.findLast(({ loc }) => file.covers(loc, start));
    const fault: Fault = { code: String(code), message, start, end, block };
    const cures = file.isClassic ? [] : [nearName(file, fault), missingWith(file, fault), missingForce(file, fault)];
    return [...cures, silencing(file, fault)].flatMap((fix): CodeAction[] => {
      if (!fix) return [];
      const edit = { changes: { [file.uri]: file.textEditsOf(fix.edits) } };
      return [
        { title: fix.title, kind: "quickfix", diagnostics: [diagnostic], isPreferred: cures.includes(fix), edit },
      ];
    });
  });
}

/** A finding may cover a whole statement. The word to change is the one in it that the message quotes. */
function nearName(file: BridgeFile, fault: Fault): Fix | undefined {
  const { code, message, start, end, block } = fault;
  const suggestion = suggestionIn(message);
  if (suggestion === undefined) return undefined;
  const words = (block ? wordsOf(file, block) : []).filter(
    ({ loc }) => file.spanOf(loc).start < end && file.spanOf(loc).end > start,
  );
  const title = `Change to ${quote(suggestion)}`;
  if (words.length === 0) {
    const span = misspeltKeyword(file, fault, suggestion);
    return span && { title, edits: [{ ...span, text: suggestion }] };
  }

  const cause = message.slice(0, message.indexOf("Did you mean"));
  const quoted = words.filter(({ role, text }) =>
    cause.includes(role === "constant" ? text.replace(PLACEHOLDER, "{}") : `"${text}"`),
  );
  const isRead = (word: NamedWord): boolean => word.role === "step" && file.spanOf(word.access.loc).start === start;
  // A key that is missing from a reply which is passed through is reported at the call, where no word spells it.
  const nearest = suggestionIn(
    didYouMean(
      suggestion,
      quoted.map(({ text }) => text),
    ),
  );
  const guess = quoted.find(({ text }) => text === nearest) ?? quoted[0];
  const wrong = quoted.findLast(isRead) ?? (code === "unknown-reply-key" ? undefined : guess);
  if (!wrong) return undefined;
  let text =
    isWord(suggestion) || (wrong.role !== "key" && wrong.role !== "step") ? suggestion : JSON.stringify(suggestion);
  if (wrong.role === "constant") {
    // A path keeps the placeholders that it has, in place of the document's.
    const own = [...(wrong.text.match(PLACEHOLDER) ?? [])];
    if (own.length !== (suggestion.match(PLACEHOLDER) ?? []).length) return undefined;
    text = JSON.stringify(suggestion).replace(PLACEHOLDER, () => own.shift()!);
  }
  return { title, edits: [{ ...file.spanOf(wrong.loc), text }] };
}

/** A keyword, or a code in a comment, is no word of the tree. In `wiht api`, the error is at the word after it. */
function misspeltKeyword(file: BridgeFile, { start, end }: Fault, suggestion: string): TextSpan | undefined {
  const from = file.lineAround(start).start;
  const found = [...file.text.slice(from, end).matchAll(/[\w-]+/g)].findLast(([name]) =>
    didYouMean(name, [suggestion]),
  );
  return found && { start: from + found.index, end: from + found.index + found[0].length };
}

function missingWith(file: BridgeFile, { message, block }: Fault): Fix | undefined {
  const line = declarationIn(message);
  if (line === undefined || !block || !("body" in block)) return undefined;
  const last = block.body.findLast((statement) => statement.kind === "with" && !statement.implied);
  const first = writtenStatementsOf(block)[0];
  const edits = last ? [below(file, last, line)] : first && above(file, block, first, line);
  return edits && { title: `Add ${quote(line)}`, edits };
}

/** Offered only where the call can be forced as it is written: not in a mapping, and not as one branch of several. */
function missingForce(file: BridgeFile, { code, start, block }: Fault): Fix | undefined {
  if (code !== "unforced-mutation" || !block || !("body" in block)) return undefined;
  const startsHere = ({ loc }: Node): boolean => file.source.startOf(loc) === start;
  const isTheCall = (node: Node): boolean => (node.kind === "call" || node.kind === "pipe") && startsHere(node);
  for (const statement of writtenStatementsOf(block)) {
    const forcing = (name: string, after: Node): Fix => ({
      title: `Add "force ${name}"`,
      edits: [below(file, after, `force ${name}`)],
    });
    if (statement.kind === "with" && startsHere(statement)) {
      return forcing(
        statement.handle,
        block.body.findLast((line) => line.kind === "with" && !line.implied)!,
      );
    }
    if ((statement.kind !== "alias" && statement.kind !== "wire") || !isTheCall(statement.value.first)) continue;
    if (statement.kind === "alias") return forcing(statement.name, statement);
    // A forced alias would fail the whole field, where the wire's `catch` or fallback was meant to step in.
    if (statement.value.catch || statement.value.fallbacks.length > 0) return undefined;
    const name = freeName(block, "result");
    const call = file.spanOf(statement.value.first.loc);
    const lines = [`alias ${name} <- ${file.text.slice(call.start, call.end)}`, `force ${name}`];
    return {
      title: "Give the call an alias, and force that",
      edits: [...above(file, block, statement, ...lines), { ...call, text: name }],
    };
  }
  return undefined;
}

/** The comment goes above the innermost statement that has the finding and starts a line. */
function silencing(file: BridgeFile, { code, start, block }: Fault): Fix | undefined {
  if (!Object.hasOwn(SEVERITIES, code) || !block) return undefined;
  const holder =
    silenceableIn(block).findLast(({ loc }) => file.covers(loc, start) && indentOf(file, loc) !== undefined) ?? block;
  const at = file.source.startOf(holder.loc);
  const indent = indentOf(file, holder.loc);
  const lineEnd = file.lineEnd;
  const text = `${indent === undefined ? lineEnd : ""}${silencingComment(code)}${lineEnd}${indent ?? ""}`;
  return { title: `Silence ${code} here`, edits: [{ start: at, end: at, text }] };
}

function writtenStatementsOf(block: ast.Body): ast.Statement[] {
  return "shorthand" in block ? [] : block.body.filter((line) => line.kind !== "with" || !line.implied);
}

/** A one-line block becomes one with braces, to have room for the lines. */
function above(file: BridgeFile, block: ast.Body, statement: Node, ...lines: string[]): Edit[] {
  const { start, end } = file.spanOf(statement.loc);
  if (!("oneLine" in block)) {
    const gap = gapBefore(file, statement);
    return [{ start, end: start, text: lines.map((line) => line + gap).join("") }];
  }
  const gap = `${file.lineEnd}  `;
  return [
    { start, end: start, text: `{${gap}${lines.join(gap)}${gap}output ` },
    { start: end, end, text: `${file.lineEnd}}` },
  ];
}

/** A comment at the end of the statement's line stays on that line. */
function below(file: BridgeFile, statement: Node, line: string): Edit {
  const { end } = file.spanOf(statement.loc);
  const lineEnd = file.lineAround(end).end;
  const hasComment = /^\s*#/.test(file.text.slice(end, lineEnd));
  const gap = gapBefore(file, statement);
  const at = hasComment ? lineEnd : end;
  return { start: at, end: at, text: (hasComment && gap === "  " ? file.lineEnd : "") + gap + line };
}

function gapBefore(file: BridgeFile, { loc }: Node): string {
  const indent = indentOf(file, loc);
  return indent === undefined ? "  " : file.lineEnd + indent;
}

/** `undefined` if something else stands before it on its line. */
function indentOf(file: BridgeFile, loc: ast.SourceLocation): string | undefined {
  const start = file.source.startOf(loc);
  const before = file.text.slice(file.lineAround(start).start, start);
  return before.trim() === "" ? before : undefined;
}

function freeName(block: ast.Body, wanted: string): string {
  const taken = new Set([...declarationsOf(block).values()].map(nameDeclaredBy));
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
  return name;
}
