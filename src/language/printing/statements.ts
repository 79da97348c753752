import type { Statement, Target, With } from "../ast.js";
import { defaultHandle } from "../syntax/keywords.js";
import { printChain, printExpression, printKey } from "./expressions.js";

export const INDENT = "  ";

/** A block from its `{` to its `}`. Here and below, `indent` is that of the line on which the text will start. */
export function printBlock(body: readonly Statement[], indent = ""): string {
  const inner = indent + INDENT;
  const written = body.filter((statement) => !("implied" in statement));
  const lines = written.map((statement) => `${inner}${printStatement(statement, inner)}\n`);
  const leadingWiths = written.findIndex((statement) => statement.kind !== "with");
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

function printWith({ name, tag, handle, memoize }: With): string {
  const tagged = tag === undefined ? name : `${name}@${tag}`;
  return `with ${tagged}${handle === defaultHandle(name) ? "" : ` as ${handle}`}${memoize ? " memoize" : ""}`;
}

function printTarget({ handle, path }: Target): string {
  return (handle?.text ?? "") + path.map((key) => `.${printKey(key)}`).join("");
}
