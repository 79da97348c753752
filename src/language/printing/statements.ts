import type { Chain, Control, Statement, Target, Term, With } from "../ast.js";
import { defaultHandle } from "../syntax/statement-parser.js";
import { printExpression } from "./expressions.js";

const INDENT = "  ";

/** A block from its `{` to its `}`. Here and below, `indent` is that of the line on which the text will start. */
export function printBlock(body: readonly Statement[], indent = ""): string {
  const inner = indent + INDENT;
  const lines = body.map((statement) => `${inner}${printStatement(statement, inner)}\n`);
  const leadingWiths = body.findIndex((statement) => statement.kind !== "with");
  if (leadingWiths > 0) lines.splice(leadingWiths, 0, "\n");
  return `{\n${lines.join("")}${indent}}`;
}

export function printStatement(statement: Statement, indent = ""): string {
  switch (statement.kind) {
    case "with":
      return printWith(statement);
    case "alias":
      return `alias ${statement.name} <- ${printChain(statement.value, indent)}`;
    case "force":
      return `force ${statement.target.text}${statement.critical ? "" : " catch null"}`;
    case "wire": {
      const { target, constant, value } = statement;
      return `${printTarget(target)} ${constant === undefined ? `<- ${printChain(value, indent)}` : `= ${constant}`}`;
    }
    case "scope":
      return `${printTarget(statement.target)} ${printBlock(statement.body, indent)}`;
    case "spread":
      return `... <- ${printChain(statement.value, indent)}`;
    case "onError": {
      const { value } = statement;
      return value.kind === "literal" ? `on error = ${value.json}` : `on error <- ${printExpression(value)}`;
    }
  }
}

function printChain(chain: Chain, indent = ""): string {
  const fallbacks = chain.fallbacks.map(({ operator, value }) => ` ${operator} ${printTerm(value, indent)}`);
  const rescue = chain.catch ? ` catch ${printTerm(chain.catch, indent)}` : "";
  return printTerm(chain.first, indent) + fallbacks.join("") + rescue;
}

function printTerm(term: Term | Control, indent: string): string {
  if ("message" in term) return `${term.kind} ${JSON.stringify(term.message)}`;
  if ("level" in term) return term.level === 1 ? term.kind : `${term.kind} ${term.level}`;
  if (term.kind !== "mapping") return printExpression(term);
  return `${printExpression(term.source)}[] as ${term.iterator} ${printBlock(term.body, indent)}`;
}

function printWith({ name, tag, handle, memoize }: With): string {
  const tagged = tag === undefined ? name : `${name}@${tag}`;
  return `with ${tagged}${handle === defaultHandle(name) ? "" : ` as ${handle}`}${memoize ? " memoize" : ""}`;
}

function printTarget({ handle, path }: Target): string {
  return (handle?.text ?? "") + path.map((key) => `.${key}`).join("");
}
