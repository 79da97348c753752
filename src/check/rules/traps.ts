import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { isArguments } from "../facts/argument-types.js";
import type { CheckContext } from "../context.js";

/** What is legal, but doesn't mean what it would in most languages. */
export function traps(context: CheckContext): void {
  for (const node of context.wiring.nodes) {
    if (node.kind === "not") checkNot(context, node);
    if (node.kind === "wire") checkQuotedConstant(context, node);
    if (node.kind !== "binary") continue;
    if (node.operator === "+") checkPlus(context, node);
    if (node.operator === "==" || node.operator === "!=") checkNullComparison(context, node);
  }
}

function checkNot(context: CheckContext, not: ast.Not): void {
  const { operand, loc } = not;
  if (operand.kind !== "binary" || (operand.operator !== "and" && operand.operator !== "or")) return;
  // The tree keeps no parentheses, but a closing one leaves `not` ending later than its operand.
  if (loc.endLine !== operand.loc.endLine || loc.endColumn !== operand.loc.endColumn) return;
  const { operator } = operand;
  const cause = `"not a ${operator} b" means "not (a ${operator} b)".`;
  context.report("not-precedence", not, `${cause} Write those parentheses, or "(not a) ${operator} b".`);
}

function checkPlus(context: CheckContext, sum: ast.Binary): void {
  const isStringArgument = (operand: ast.Expression): boolean => {
    const type = context.argumentTypes.typeOf(operand);
    return type !== undefined && !isArguments(type) && String(type) === "String";
  };
  const operands = [sum.left, sum.right];
  // One String beside a number is most likely a number in a string.
  if (!operands.some(isText) && !operands.every(isStringArgument)) return;
  const message = '"+" adds numbers and never joins text. Use a template, as in "{a.first} {a.last}".';
  context.report("plus-with-text", sum, message);
}

function isText(operand: ast.Expression): boolean {
  return operand.kind === "template" || (operand.kind === "literal" && operand.json.startsWith('"'));
}

function checkNullComparison(context: CheckContext, comparison: ast.Binary): void {
  const { left, right, operator } = comparison;
  if (isNull(left) === isNull(right) || !mayBeMissing(context, isNull(left) ? right : left)) return;
  const cause = `A missing value is not null, so "${operator} null" is ${String(operator === "!=")} for it.`;
  const compared = context.isShort(comparison) ? '"(value ?? null)"' : 'an alias that ends in "?? null"';
  const cure = `Test the value for truth, or compare ${compared}.`;
  context.report("equals-null", comparison, `${cause} ${cure}`);
}

function mayBeMissing({ wiring }: CheckContext, operand: ast.Expression): boolean {
  if (operand.kind === "group") return !endsInLiteral(operand.value);
  if (operand.kind !== "reference") return ["pipe", "call", "lookup", "ternary"].includes(operand.kind);
  const declaration = operand.steps.length === 0 ? wiring.declarationOf(operand.name) : undefined;
  return declaration?.kind === "alias" ? !endsInLiteral(declaration.value) : declaration?.kind !== "index";
}

function endsInLiteral({ fallbacks }: ast.Chain): boolean {
  return fallbacks.at(-1)?.value.kind === "literal";
}

function isNull(operand: ast.Expression): boolean {
  return operand.kind === "literal" && operand.json === "null";
}

function checkQuotedConstant(context: CheckContext, wire: ast.Wire): void {
  const { constant, value } = wire;
  if (!constant?.startsWith('"') || value.first.kind !== "literal" || isText(value.first)) return;
  const converted: unknown = JSON.parse(value.first.json);
  const kind = typeof converted !== "object" ? `a ${typeof converted}` : converted === null ? "null" : "JSON";
  const cause = `After "=", ${quote(constant)} is ${kind}, not text.`;
  const message = `${cause} Write "<-" in place of "=" to keep the text, or leave out the quotes.`;
  context.report("converted-constant", wire, message, { loc: value.first.loc });
}
