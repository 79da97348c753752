import type * as ast from "../../language/ast.js";
import { isCalculation, OPERATORS } from "../../language/operators.js";
import { isControl } from "../../language/tree.js";
import { planElement, planLiteralObject } from "./objects.js";
import type { Expr, Mapping, Template, ToolName } from "../plan.js";
import { planAccess, planPipe } from "./references.js";
import type { Scope } from "./scope.js";

/** The place in a tool's input that a value goes straight to. */
export interface InputKey {
  tool: ToolName;
  /** Absent for a spread or a wire to the root, whose keys become those of the input. */
  key?: string;
}

interface TermContext {
  scope: Scope;
  /** The whole statement, where a failure inside an operator, a ternary or a template is reported. */
  statement: ast.SourceLocation;
  inputKey?: InputKey;
}

export function planChain(
  { value: chain, loc }: Pick<ast.Wire, "value" | "loc">,
  scope: Scope,
  inputKey?: InputKey,
): Expr {
  const context = { scope, statement: loc, inputKey };
  const first = planTerm(chain.first, context);
  if (chain.fallbacks.length === 0 && !chain.catch) return first;
  return {
    kind: "chain",
    first,
    fallbacks: chain.fallbacks.map(({ operator, value }) => ({ operator, value: planTerm(value, context) })),
    ...(chain.catch && { catch: planTerm(chain.catch, context) }),
  };
}

function planTerm(term: ast.Term | ast.Control, context: TermContext): Expr {
  return markBranch(term, planUnmarked(term, context), context.scope);
}

function planUnmarked(term: ast.Term | ast.Control, context: TermContext): Expr {
  if ("message" in term) {
    const code = term.kind === "throw" ? "BRIDGE_THROW" : "BRIDGE_PANIC";
    return { kind: "fail", code, message: term.message, site: context.scope.site(term.loc) };
  }
  if (term.kind === "throwData") {
    return { kind: "raise", data: planLiteralObject(term, context.scope), site: context.scope.site(term.loc) };
  }
  if ("level" in term) return { kind: "signal", signal: term.kind, level: term.level };
  if (term.kind === "mapping") return planMapping(term, context);
  const isOwnSite = term.kind === "reference" || term.kind === "pipe" || term.kind === "call" || term.kind === "lookup";
  return planExpression(term, isOwnSite ? { ...context, statement: term.loc } : context);
}

function planMapping(mapping: ast.Mapping, { scope, statement }: TermContext): Mapping {
  const inner = scope.inner(mapping.iterator, true);
  const fields = { name: mapping.iterator, layout: inner.layout, depth: scope.mappingDepth };
  const slot = scope.addSlot("rows", fields, () => planUnmarked(mapping.source, { scope, statement }));
  inner.bindings.set(mapping.id, { kind: "item", scope: inner, rows: slot });
  if (mapping.index) inner.bindings.set(mapping.index.id, { kind: "index", scope: inner });
  inner.declare(mapping.body);
  const planned: Mapping = {
    kind: "mapping",
    rows: scope.read(slot, scope.site(statement)),
    element: planElement(mapping, inner),
    emptyBranch: scope.planner.branches.empty.get(mapping)?.bitIndex,
  };
  scope.planner.document?.note(mapping, planned);
  return planned;
}

function planExpression(expression: ast.Expression, context: TermContext): Expr {
  const planned = planForm(expression, context);
  context.scope.planner.document?.note(expression, planned);
  return planned;
}

function planForm(expression: ast.Expression, context: TermContext): Expr {
  const { scope, statement } = context;
  const operand = (part: ast.Expression): Expr => planExpression(part, { scope, statement });
  switch (expression.kind) {
    case "literal":
      return { kind: "literal", value: JSON.parse(expression.json) };
    case "reference":
    case "call":
    case "lookup":
      return planAccess(expression, scope, scope.site(statement, expression.loc));
    case "group":
      return planChain(expression, scope, context.inputKey);
    case "object":
      return planLiteralObject(
        expression,
        scope,
        context.inputKey?.key === undefined ? context.inputKey?.tool : undefined,
      );
    case "list":
      return { kind: "list", items: expression.items.map((value) => planChain({ value, loc: expression.loc }, scope)) };
    case "pipe":
      return planPipe(expression, operand(expression.source), scope, scope.site(statement));
    case "template":
      return planTemplate(expression, operand, context);
    case "not":
      return { kind: "truth", negated: true, value: operand(expression.operand) };
    case "binary":
      return planBinary(expression.operator, operand(expression.left), operand(expression.right), context);
    case "ternary": {
      const branch = (part: ast.Ternary["whenTrue"]): Expr =>
        isControl(part) ? planTerm(part, context) : markBranch(part, planExpression(part, context), scope);
      const condition = operand(expression.condition);
      return {
        kind: "ternary",
        condition,
        whenTrue: branch(expression.whenTrue),
        whenFalse: branch(expression.whenFalse),
      };
    }
  }
}

function planBinary(
  operator: ast.Binary["operator"],
  left: Expr,
  right: Expr,
  { scope, statement }: TermContext,
): Expr {
  if (isCalculation(operator)) return { kind: "operation", operator, left, right, site: scope.site(statement) };
  const { settledBy } = OPERATORS[operator];
  const settled: Expr = { kind: "literal", value: settledBy };
  const open: Expr = { kind: "truth", negated: false, value: right };
  const [whenTrue, whenFalse] = settledBy ? [settled, open] : [open, settled];
  return { kind: "ternary", condition: left, whenTrue, whenFalse };
}

function planTemplate(template: ast.Template, operand: (part: ast.Expression) => Expr, context: TermContext): Template {
  const texts = [""];
  const placeholders: Expr[] = [];
  const trusted: boolean[] = [];
  for (const part of template.parts) {
    if (typeof part === "string") {
      texts.push(texts.pop()! + part);
      continue;
    }
    const binding = part.kind === "reference" ? context.scope.lookUp(part.name.binding) : undefined;
    const source = binding?.kind === "builtIn" ? binding.declaration.source : undefined;
    const opensTemplate = texts.length === 1 && texts[0] === "";
    trusted.push(source === "const" || (source === "context" && opensTemplate));
    placeholders.push(operand(part));
    texts.push("");
  }
  const { tool, key } = context.inputKey ?? {};
  const url = tool && key !== undefined && { url: { tool, key, trusted } };
  return { kind: "template", placeholders, format: { texts, site: context.scope.site(context.statement), ...url } };
}

function markBranch(term: ast.Term | ast.Control, planned: Expr, scope: Scope): Expr {
  const value = scope.planner.markTerm?.(term, planned, scope.block) ?? planned;
  const bits = scope.planner.branches.terms.get(term);
  return bits ? { kind: "branch", value, started: bits.started.bitIndex, failed: bits.failed?.bitIndex } : value;
}
