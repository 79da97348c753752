import type { Expression, Pipe, Reference, Step, Template } from "../ast.js";
import { PRECEDENCE } from "../syntax/expression-parser.js";
import { isWord } from "../syntax/lexer.js";

/** How tightly each form binds. The binary operators take the ranks from `LOOSEST_BINARY` up. */
const TERNARY = 0;
const NOT = 1;
const LOOSEST_BINARY = 2;
const OPERAND = LOOSEST_BINARY + PRECEDENCE.length;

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
      return `not ${print(node.operand, LOOSEST_BINARY, pipesAllowed)}`;
    case "binary":
      return `${print(node.left, rank, pipesAllowed)} ${node.operator} ${print(node.right, rank + 1, pipesAllowed)}`;
    case "ternary": {
      const condition = print(node.condition, NOT, pipesAllowed);
      return `${condition} ? ${print(node.whenTrue, TERNARY, false)} : ${print(node.whenFalse, TERNARY, pipesAllowed)}`;
    }
  }
}

function rankOf(node: Expression): number {
  if (node.kind === "ternary") return TERNARY;
  if (node.kind === "not") return NOT;
  if (node.kind !== "binary") return OPERAND;
  return LOOSEST_BINARY + PRECEDENCE.findIndex((operators) => operators.includes(node.operator));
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
