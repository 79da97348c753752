/** Chains and all that stands in them. `indent` is always that of the line on which the text will start. */
import type * as ast from "../ast.js";
import { OPERATORS } from "../operators.js";
import { isJson } from "../syntax/json.js";
import { isWord } from "../syntax/lexer.js";
import { isControl, walk } from "../tree.js";
import { INDENT, printBlock } from "./statements.js";

/** How tightly each form binds. The precedences of the binary operators lie between these. */
const TERNARY = -1;
const NOT = 0;
const OPERAND = Infinity;

/** The items of a call or a literal that are wider than this together get a line each. */
const WIDEST_ITEMS = 80;

interface Position {
  indent: string;
  /** False where the parser would take a pipe's colon for that of a ternary or of a key. */
  pipesAllowed: boolean;
}

export function printChain(chain: ast.Chain, indent: string, mayStartWithPipe = true): string {
  const later = (term: ast.Term | ast.Control): string => printTerm(term, { indent, pipesAllowed: true });
  const fallbacks = chain.fallbacks.map(({ operator, value }) => ` ${operator} ${later(value)}`);
  const enclosed = (term: ast.Term | ast.Control): string => (hasComputedStep(term) ? `(${later(term)})` : later(term));
  const rescue = chain.catch ? ` catch ${enclosed(chain.catch)}` : "";
  return printTerm(chain.first, { indent, pipesAllowed: mayStartWithPipe }) + fallbacks.join("") + rescue;
}

/** Alone after `catch`, in a block with no other short form, `"{rates[code]}"` would be read as plain text. */
function hasComputedStep(term: ast.Term | ast.Control): boolean {
  let has = false;
  if (term.kind === "template") walk([term], ({ kind }) => void (has ||= kind === "lookup"));
  return has;
}

/** An expression, with only the parentheses that its meaning needs. */
export function printExpression(expression: ast.Expression, indent = ""): string {
  return print(expression, TERNARY, { indent, pipesAllowed: true });
}

/** A key as it stands after a dot. */
export function printKey(key: ast.Key): string {
  return typeof key === "number" || isWord(key) ? String(key) : JSON.stringify(key);
}

function printTerm(term: ast.Term | ast.Control, position: Position): string {
  const { indent } = position;
  if (isControl(term)) return printControl(term, indent);
  if (term.kind !== "mapping") return print(term, TERNARY, position);
  const names = term.index ? `${term.iterator}, ${term.index.name}` : term.iterator;
  const element = term.toValue
    ? `=> ${printChain((term.body[0] as ast.Wire).value, indent)}`
    : printBlock(term.body, indent);
  return `${print(term.source, TERNARY, position)}[] as ${names} ${element}`;
}

function printControl(control: ast.Control, indent: string): string {
  if (control.kind === "throwData") return `throw${enclose("(", printMembers(control, indent), ")", indent)}`;
  if ("message" in control) return `${control.kind} ${JSON.stringify(control.message)}`;
  return control.level === 1 ? control.kind : `${control.kind} ${control.level}`;
}

function print(node: ast.Expression, leastRank: number, position: Position): string {
  const { indent, pipesAllowed } = position;
  const rank = rankOf(node);
  if (rank < leastRank || (node.kind === "pipe" && !pipesAllowed)) return `(${printExpression(node, indent)})`;
  switch (node.kind) {
    case "literal":
      return node.json.startsWith('"') ? `"${escapeText(JSON.parse(node.json) as string)}"` : node.json;
    case "template":
      return printTemplate(node);
    case "reference":
    case "call":
    case "lookup":
    case "pipe":
      return printReadable(node, indent, false);
    case "group":
      return `(${printChain(node.value, indent)})`;
    case "object":
      return printLiteral("{ ", printMembers(node, indent), " }", indent);
    case "list":
      return printLiteral(
        "[",
        node.items.map((item) => printChain(item, indent + INDENT)),
        "]",
        indent,
      );
    case "not":
      return `not ${print(node.operand, NOT + 1, position)}`;
    case "binary":
      return `${print(node.left, rank, position)} ${node.operator} ${print(node.right, rank + 1, position)}`;
    case "ternary": {
      const whenTrue = printTerm(node.whenTrue, { indent, pipesAllowed: false });
      return `${print(node.condition, NOT, position)} ? ${whenTrue} : ${printTerm(node.whenFalse, position)}`;
    }
  }
}

function rankOf(node: ast.Expression): number {
  if (node.kind === "binary") return OPERATORS[node.operator].precedence;
  if (node.kind === "ternary") return TERNARY;
  return node.kind === "not" ? NOT : OPERAND;
}

function printReadable(node: ast.Readable, indent: string, inPlaceholder: boolean): string {
  const spell = (key: string): string => (inPlaceholder ? printPlaceholderKey(key) : printKey(key));
  if (node.kind === "pipe") {
    // The path of a pipe does not record which keys were indexes.
    const path = node.path.map((key) => (!inPlaceholder && isIndex(key) ? `[${key}]` : `.${spell(key)}`));
    return `${node.handle.text}${path.join("")}:${printReadable(node.source, indent, inPlaceholder)}`;
  }
  const steps = node.steps.map(({ key, safe, index }) => (index ? `[${key}]` : `${safe ? "?." : "."}${spell(key)}`));
  return printBase(node, indent, inPlaceholder) + steps.join("");
}

/** In a placeholder, most keys need no quotes. One that does has them escaped, and no others inside it. */
function printPlaceholderKey(key: string): string {
  const isPlain = !/^$|[.?[\]:}"\\]|\|\||\s$|\s[-+*/<>=!]+\s/.test(key);
  return isPlain ? key : `\\"${key.split('"').map(escapeText).join("\\u0022")}\\"`;
}

const isIndex = (key: string): boolean => Number.isSafeInteger(Number(key)) && String(Number(key)) === key;

function printBase(node: ast.Access, indent: string, inPlaceholder: boolean): string {
  if (node.kind === "reference") return node.name.text;
  if (node.kind === "call") return node.callee.name + enclose("(", printMembers(node, indent), ")", indent);
  const key = inPlaceholder
    ? printReadable(node.key.first as ast.Readable, indent, true)
    : printChain(node.key, indent);
  // A number alone would be read as an index.
  const step = node.safe ? `?.[${key}]` : Number.isNaN(Number(key)) ? `[${key}]` : `[(${key})]`;
  return printReadable(node.base, indent, inPlaceholder) + step;
}

function printMembers(node: ast.Call | ast.ObjectLiteral | ast.RaiseWithData, indent: string): string[] {
  return node.body.map((member, position) => {
    const isBare = position === 0 && "startsBare" in node;
    const value = printChain(member.value, indent + INDENT, !isBare);
    if (member.kind === "spread") return `...${value}`;
    return isBare ? value : `${member.target.path.map(printKey).join(".")}: ${value}`;
  });
}

/** `["{a}"]` would be read as JSON, whose strings hold no placeholders. A trailing comma keeps it a list of chains. */
function printLiteral(open: string, items: string[], close: string, indent: string): string {
  const text = enclose(open, items, close, indent);
  return items.length > 0 && isJson(text) ? `${text.slice(0, -close.length)},${close}` : text;
}

/** The items on the line of their brackets if they fit there, or else on a line each. */
function enclose(open: string, items: readonly string[], close: string, indent: string): string {
  const joined = items.join(", ");
  if (joined.length <= WIDEST_ITEMS && !joined.includes("\n")) return open + joined + close;
  // Without the commas, a key such as `or` would continue the line above.
  return `${open.trim()}\n${items.map((item) => `${indent}${INDENT}${item},\n`).join("")}${indent}${close.trim()}`;
}

function printTemplate({ parts }: ast.Template): string {
  const printed = parts.map((part) =>
    typeof part === "string" ? escapeText(part) : `{${printReadable(part, "", true)}}`,
  );
  return `"${printed.join("")}"`;
}

/** Text as it stands between the quotes of a string that may hold placeholders. */
function escapeText(text: string): string {
  return JSON.stringify(text).slice(1, -1).replaceAll("{", "\\{");
}
