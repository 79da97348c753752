import type { Expression, Pipe, Reference, Step, Template } from "../ast.js";
import { OPERATORS } from "../operators.js";
import { isWord } from "../syntax/lexer.js";

/** How tightly each form binds. The precedences of the binary operators lie between these. */
const TERNARY = -1;
const NOT = 0;
const OPERAND = Infinity;

/** An expression, with only the parentheses that its meaning needs. */
export function printExpression(expression: Expression): string {
  return print(expression, TERNARY, true);
}

/** `pipesAllowed` is false between a `?` and its `:`, where the parser would take a pipe's colon for the ternary's. */
function print(node: Expression, leastRank: number, pipesAllowed: boolean): string {
  const rank = rankOf(node);
  if (rank < leastRank || (node.kind === "pipe" && !pipesAllowed)) return `(${printExpression(node)})`;
  switch (node.kind) {
    case "literal":
      return node.json.startsWith('"') ? `"${escapeText(JSON.parse(node.json) as string)}"` : node.json;
    case "template":
      return printTemplate(node);
    case "reference":
    case "pipe":
      return printSource(node, (key) => (isWord(key) ? `.${key}` : `[${key}]`));
    case "not":
      return `not ${print(node.operand, NOT + 1, pipesAllowed)}`;
    case "binary":
      return `${print(node.left, rank, pipesAllowed)} ${node.operator} ${print(node.right, rank + 1, pipesAllowed)}`;
    case "ternary": {
      const condition = print(node.condition, NOT, pipesAllowed);
      return `${condition} ? ${print(node.whenTrue, TERNARY, false)} : ${print(node.whenFalse, TERNARY, pipesAllowed)}`;
    }
  }
}

function rankOf(node: Expression): number {
  if (node.kind === "binary") return OPERATORS[node.operator].precedence;
  return { ternary: TERNARY, not: NOT, literal: OPERAND, template: OPERAND, reference: OPERAND, pipe: OPERAND }[
    node.kind
  ];
}

/** The path of a pipe does not record which keys were indexes, and only a placeholder can write those after a dot. */
function printSource(node: Reference | Pipe, printPipeKey: (key: string) => string): string {
  if (node.kind === "reference") return node.name.text + node.steps.map(printStep).join("");
  return `${node.handle.text}${node.path.map(printPipeKey).join("")}:${printSource(node.source, printPipeKey)}`;
}

function printStep({ key, safe, index }: Step): string {
  return index ? `[${key}]` : `${safe ? "?." : "."}${key}`;
}

function printTemplate({ parts }: Template): string {
  const printed = parts.map((part) =>
    typeof part === "string" ? escapeText(part) : `{${printSource(part, (key) => `.${key}`)}}`,
  );
  return `"${printed.join("")}"`;
}

/** Text as it stands between the quotes of a string that may hold placeholders. */
function escapeText(text: string): string {
  return JSON.stringify(text).slice(1, -1).replaceAll("{", "\\{");
}
