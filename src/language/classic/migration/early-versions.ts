/** Rewrites a file of version 1.0 to 1.4 as 1.5. It edits the text in place, so comments and layout stay. */
import type * as ast from "../../ast.js";
import { needsFormat2 } from "../../format-number.js";
import { bindNames } from "../../syntax/binder.js";
import { changedOperatorsIn } from "../../syntax/early-versions.js";
import { parseFile } from "../../syntax/file-parser.js";
import { tokenize, type Token } from "../../syntax/lexer.js";
import { printExpression } from "../../printing/expressions.js";
import { printStatement } from "../../printing/statements.js";
import { byPosition, Problem } from "../../problem.js";
import { Source } from "../../source.js";
import { declarationsOf, termsOf, walk, type Node } from "../../tree.js";
import type { Migration } from "../migrate.js";

interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Throws a `Problem` if the text has a static error. */
export function migrateEarlyVersion(source: Source): Migration {
  const { blocks, fallbacks } = read(source);
  const [, number] = tokenize(source);
  const sign = findPresentMeaning(blocks);
  const respelt = sign ? [] : fallbacks.map((operator) => respell(operator, source.text));
  // Forcing a pipe copies wires, so their operators are rewritten first.
  const halfway = new Source(applyEdits(source.text, [{ ...number!, text: "1.5" }, ...respelt]));
  const text = applyEdits(halfway.text, forceEdits(halfway));

  const [first] = fallbacks;
  if (!first) return { text, warnings: [] };
  const message = sign
    ? `"||" and "??" are left as they are, since line ${sign.loc.startLine} has syntax that came with their present meaning.`
    : '"||" became "??", and "??" became "catch". If the file was written for their present meaning, change only its header.';
  return { text, warnings: [{ message, loc: source.locate(first.start, first.end) }] };
}

function read(source: Source): { blocks: ast.Body[]; arrows: Token[]; fallbacks: Token[] } {
  const operators = [...changedOperatorsIn(source)];
  const arrows = operators.filter(({ text }) => text === "<-!");
  // With a space for each "!", the text fits the grammar of 1.5 and every place in it stays where it is.
  const blanks = arrows.map((arrow) => ({ ...arrow, text: "<- " }));
  const file = parseFile(new Source(applyEdits(source.text, blanks)));
  const [problem] = [...file.problems, ...bindNames(file.instructions, file)].sort(byPosition);
  if (problem) throw problem;
  const blocks = file.instructions.filter((block) => "body" in block);
  return { blocks, arrows, fallbacks: operators.filter(({ text }) => text !== "<-!") };
}

function respell({ text: operator, start, end }: Token, text: string): Edit {
  if (operator === "||") return { start, end, text: "??" };
  const gap = (neighbour: string | undefined): string => (/\s/.test(neighbour ?? "") ? "" : " ");
  return { start, end, text: `${gap(text[start - 1])}catch${gap(text[end])}` };
}

/** The operators changed shortly before the header did. This finds what could not be written before that change. */
function findPresentMeaning(blocks: readonly ast.Body[]): Node | undefined {
  let sign: Node | undefined;
  for (const { body } of blocks) {
    walk(body, (node) => {
      if (node.kind === "reference" && node.steps.some((step) => step.safe)) sign ??= node;
      if (needsFormat2(node) || (node.kind === "with" && node.implied)) sign ??= node;
      if (node.kind === "force" && !node.critical) sign ??= node;
      if (node.kind !== "wire" && node.kind !== "alias" && node.kind !== "spread") return;
      const goesOnAfterNullish = node.value.fallbacks.slice(0, -1).some(({ operator }) => operator === "??");
      const hasControl = termsOf(node.value).some((term) => "message" in term || "level" in term);
      if (node.value.catch || goesOnAfterNullish || hasControl) sign ??= node;
    });
  }
  return sign;
}

/** `<-!` started the target's tool or, for an output, that of the first source. Its failure was ignored. */
function forceEdits(source: Source): Edit[] {
  const { blocks, arrows } = read(source);
  const edits: Edit[] = [];
  const lineBreak = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
  const words = new Set(Array.from(tokenize(source), ({ text }) => text));
  const pending = arrows.toReversed();
  for (const block of blocks) {
    const declarations = declarationsOf(block);
    const toolOf = (name: ast.Name | undefined): ast.With | undefined => {
      const declaration = name && declarations.get(name.binding);
      return declaration?.kind === "with" && declaration.source === "tool" ? declaration : undefined;
    };
    const forced = new Set<ast.With>();

    for (const wire of block.body) {
      const arrow = pending.at(-1);
      if (wire.kind !== "wire" || !arrow) continue;
      const { first } = wire.value;
      if (arrow.start < source.endOf(wire.target.loc) || arrow.start > source.startOf(first.loc)) continue;
      edits.push({ ...pending.pop()!, text: /\s/.test(source.text[arrow.end]!) ? "<-" : "<- " });

      const value = first.kind === "mapping" ? first.source : first;
      const called = value.kind === "pipe" ? value.handle : value.kind === "reference" ? value.name : undefined;
      const target = toolOf(wire.target.handle);
      const tool = target ?? toolOf(called);
      if (!tool) continue;

      let lines: string[] = [];
      if (!target && value.kind === "pipe") {
        let handle = `${tool.handle}_forced`;
        for (let count = 2; words.has(handle); count++) handle = `${tool.handle}_forced${count}`;
        words.add(handle);
        lines = forcedPipe(value, tool, handle, block);
        edits.push({ start: source.startOf(value.loc), end: source.endOf(value.loc), text: handle });
      } else if (!forced.has(tool)) {
        forced.add(tool);
        lines = [`force ${tool.handle} catch null`];
      }
      const start = source.startOf(wire.loc);
      const indent = source.text.slice(start - wire.loc.startColumn + 1, start).replace(/\S[^]*/, "");
      edits.push({ start, end: start, text: lines.map((line) => line + lineBreak + indent).join("") });
    }
  }
  const inner = pending.at(-1);
  if (!inner) return edits;
  const hint = '1.5 forces a call only from the body of a block. Write "<-" here, and "force" there.';
  throw new Problem('Cannot migrate the "<-!"', source.locate(inner.start, inner.end), hint);
}

/** A pipe is a call of its own, and 1.5 forces only a handle. So the pipe gets one, wired as its tool's handle is. */
function forcedPipe(pipe: ast.Pipe, tool: ast.With, handle: string, block: ast.Body): string[] {
  const copies = block.body.flatMap((statement) => {
    if (statement.kind !== "wire" && statement.kind !== "scope") return [];
    const { target } = statement;
    if (target.handle?.binding !== tool.id) return [];
    return { ...statement, target: { ...target, handle: { ...target.handle, text: handle } } };
  });
  return [
    ...[{ ...tool, handle }, ...copies].map((statement) => printStatement(statement, "  ")),
    `${handle}.${pipe.path.join(".") || "in"} <- ${printExpression(pipe.source)}`,
    `force ${handle} catch null`,
  ];
}

function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let from = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return result + text.slice(from);
}
