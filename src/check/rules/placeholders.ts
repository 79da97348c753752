import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { childrenOf, declarationsOf, type Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { traceArguments } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import { reach } from "../facts/graph.js";

const PLACEHOLDER = /\{\s*([\p{L}_][\p{L}\p{N}_-]*)(?:[.?[:][^{}"]*)?\s*\}/gu;

/** In `"${item.price}"` the dollar sign is meant. */
const MONEY = /price|amount|cost|total|fee|balance|salary|dollar|usd/i;

/** A kind of document: what its text looks like, and how to put a value into it. */
interface Language {
  name: string;
  shape: RegExp;
  /** Default: what the tool's description says of encoding. */
  cure?: string;
}

const GRAPHQL: Language = {
  name: "GraphQL",
  shape: /^(?:(?:query|mutation)\b[^{]*)?\{\s*\w[^]*\}$/,
  cure: 'Pass it in "variables".',
};
const OF_BODIES: Language[] = [
  { name: "XML", shape: /^<[^]*>$/, cure: "Pipe the value through a tool that escapes it." },
  { name: "JSON", shape: /^(?:\{\s*"[^]*\}|\[[^]*\])$/ },
  { name: "a form", shape: /^[\w.-]+=\S*$/ },
  GRAPHQL,
];

/** Text such as `{i.id}` stands only where it is filled in, and has no stray `$` before it. */
export function placeholders(context: CheckContext): void {
  const { wiring } = context;
  const namesIn = new Map<ast.Body, Set<string>>();
  const checkText = (node: Node, text: string, place: string, cure: string): void => {
    const block = wiring.blockOf(node);
    const isDeclared = (name: string): boolean => entryOf(namesIn, block, () => declaredNames(block)).has(name);
    const found = [...text.matchAll(PLACEHOLDER)].find(([, name]) => isDeclared(name!));
    if (!found || context.isClassic(node)) return;
    context.report("literal-placeholder", node, `${quote(found[0])} is not filled in ${place}. ${cure}`);
  };

  for (const node of wiring.nodes) {
    if (node.kind === "template") checkDollars(context, node);
    if (node.kind === "throw" || node.kind === "panic") {
      const cure = "Write a fixed message, or wire the value to a field of the output.";
      checkText(node, node.message, `in the message of a ${quote(node.kind)}`, cure);
    }
    if (node.kind === "literal" && /^[[{]/.test(node.json)) {
      checkText(node, node.json, "inside JSON", "Give that key a wire of its own.");
    }
    if (node.kind === "wire" && node.constant?.startsWith('"') && !node.constant.includes("\\{")) {
      checkText(node.value.first, node.constant, 'after "="', 'Write "<-" in place of "=".');
    }
  }
}

function declaredNames(block: ast.Body): Set<string> {
  const declarations = [...declarationsOf(block).values()];
  return new Set(
    declarations.map((it) => (it.kind === "with" ? it.handle : it.kind === "alias" ? it.name : it.iterator)),
  );
}

function checkDollars(context: CheckContext, template: ast.Template): void {
  const hasStray = template.parts.some((part, position) => {
    const before = template.parts[position - 1];
    if (typeof part === "string" || typeof before !== "string" || !before.endsWith("$")) return false;
    const isInUrl = /[/=]\$$/.test(before);
    return isInUrl || part.kind === "pipe" || !MONEY.test(part.steps.at(-1)?.key ?? part.name.text);
  });
  if (!hasStray) return;
  const message =
    'A placeholder is written "{a.b}", so the "$" before it stays in the text. Remove it unless you mean it.';
  context.report("dollar-placeholder", template, message);
}

/** Nothing escapes a placeholder in a body that is given as text, so its value can rewrite the document around it. */
export function placeholdersInDocuments(context: CheckContext): void {
  for (const description of new Set(context.inputs.all.map((call) => call.description))) {
    const calls = context.inputs.all.filter((call) => call.description === description);
    const sentAs = (place: "body" | "query"): Node[] =>
      calls.flatMap(
        ({ input, documents }) => documents?.[place].flatMap((path) => context.inputs.termsAt(input, path)) ?? [],
      );
    checkDocuments(context, sentAs("body"), OF_BODIES, description.cures.encode);
    checkDocuments(context, sentAs("query"), [GRAPHQL], description.cures.encode);
  }
}

function checkDocuments(context: CheckContext, terms: Node[], languages: Language[], usualCure: string): void {
  const { wiring, argumentTypes } = context;
  const templates = [...reach(terms, (node) => wholeValuesOf(context, node))].filter(
    (node) => node.kind === "template",
  );
  const origins = traceArguments(templates.flatMap(childrenOf), context);

  for (const template of templates) {
    const text = template.parts.map((part) => (typeof part === "string" ? part : "x")).join("");
    const language = languages.find(({ shape }) => shape.test(text.trim()));
    if (!language) continue;
    for (const part of childrenOf(template)) {
      const origin = origins.get(part);
      // A tool of the user's may be the one that escapes, and a const is the author's own text.
      if (part.kind === "pipe" && !origin) continue;
      if (part.kind === "reference" && wiring.handleOf(part.name)?.declaration.source === "const") continue;
      const type = argumentTypes.typeOf(origin ?? (part as ast.Term));
      const isText = !type || !("name" in type) || !["Int", "Float"].includes(type.name);
      if (type && (!origin || !isText)) continue;
      const who = origin ? "a client" : "its value";
      const cause = `This placeholder goes into ${language.name} unescaped, so ${who} can change what the request says.`;
      context.report("unescaped-placeholder", part, `${cause} ${language.cure ?? usualCure}`, {
        severity: origin ? "warning" : "info",
      });
    }
  }
}

/** The nodes whose value this one hands on unchanged: the branches of a ternary, or what an alias stands for. */
function wholeValuesOf({ wiring }: CheckContext, node: Node): readonly Node[] {
  if (node.kind === "alias") return childrenOf(node);
  if (node.kind === "ternary") return [node.whenTrue, node.whenFalse];
  const declaration = node.kind === "reference" && node.steps.length === 0 && wiring.declarationOf(node.name);
  return declaration && declaration.kind === "alias" ? [declaration] : [];
}
