import type * as ast from "../../language/ast.js";
import { quote } from "../../language/problem.js";
import { childrenOf, declarationsOf, startOf, type Node } from "../../language/tree.js";
import { entryOf } from "../../support/collections.js";
import { traceArguments } from "../facts/argument-flow.js";
import type { CheckContext } from "../context.js";
import { reach } from "../facts/graph.js";
import type { ToolCall } from "../facts/tool-input.js";
import type { WiringIndex } from "../facts/wiring.js";

const PLACEHOLDER = /\{\s*([\p{L}_][\p{L}\p{N}_-]*)(?:[.?[:][^{}"]*)?\s*\}/gu;

/** These need no declaration. Without a key after it, a word such as `{input}` is more likely to be plain text. */
const IMPLIED_READ = /^\{\s*(?:input|parent|context|const)[.?[]/;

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
    const isDeclared = (name: string): boolean => entryOf(namesIn, block, () => declaredNames(block, wiring)).has(name);
    const found = [...text.matchAll(PLACEHOLDER)].find(
      ([whole, name]) => isDeclared(name!) || IMPLIED_READ.test(whole),
    );
    if (!found || context.isClassic(node)) return;
    context.report("literal-placeholder", node, `${quote(found[0])} is not filled in ${place}. ${cure}`);
  };

  const onlyJson = new Set<Node>();
  for (const node of wiring.nodes) {
    if (node.kind === "onError" || (node.kind === "wire" && node.constant !== undefined))
      onlyJson.add(childrenOf(node)[0]!);
    if (node.kind === "template") checkDollars(context, node);
    if (node.kind === "throw" || node.kind === "panic") {
      const cure =
        node.kind === "throw" && context.isShort(node)
          ? `Write throw(message: ${JSON.stringify(node.message)}).`
          : "Write a fixed message, or wire the value to a field of the output.";
      checkText(node, node.message, `in the message of a ${quote(node.kind)}`, cure);
    }
    if (node.kind === "literal" && /^[[{]/.test(node.json)) {
      const cure =
        context.isShort(node) && !onlyJson.has(node)
          ? "Put that string in parentheses, which makes it a template."
          : "Give that key a wire of its own.";
      checkText(node, node.json, "inside JSON", cure);
    }
    if (node.kind === "wire" && node.constant?.startsWith('"') && !node.constant.includes("\\{")) {
      checkText(node.value.first, node.constant, 'after "="', 'Write "<-" in place of "=".');
    }
  }
}

function declaredNames(block: ast.Body, wiring: WiringIndex): Set<string> {
  const names = [...declarationsOf(block).values()].flatMap((declaration) => {
    if (declaration.kind === "with") return wiring.handles.get(declaration)!.call ? [] : declaration.handle;
    return declaration.kind === "mapping" ? declaration.iterator : declaration.name;
  });
  return new Set(names);
}

function checkDollars(context: CheckContext, template: ast.Template): void {
  const hasStray = template.parts.some((part, position) => {
    const before = template.parts[position - 1];
    if (typeof part === "string" || typeof before !== "string" || !before.endsWith("$")) return false;
    const isInUrl = /[/=]\$$/.test(before);
    return isInUrl || !MONEY.test(lastWordOf(part));
  });
  if (!hasStray) return;
  const message =
    'A placeholder is written "{a.b}", so the "$" before it stays in the text. Remove it unless you mean it.';
  context.report("dollar-placeholder", template, message);
}

function lastWordOf(part: ast.Readable): string {
  if (part.kind === "pipe") return "";
  const key = part.steps.at(-1)?.key;
  if (part.kind === "lookup") return key ?? lastWordOf(part.base);
  return key ?? (part.kind === "call" ? part.callee.name : part.name.text);
}

/** Nothing escapes a placeholder in a body that is given as text, so its value can rewrite the document around it. */
export function placeholdersInDocuments(context: CheckContext): void {
  const byCure = new Map<string, ToolCall[]>();
  for (const call of context.inputs.all) entryOf(byCure, call.description.cures.encode, () => []).push(call);
  for (const [cure, calls] of byCure) {
    const sentAs = (place: "body" | "query"): Node[] =>
      calls.flatMap(
        ({ input, documents }) => documents?.[place].flatMap((path) => context.inputs.termsAt(input, path)) ?? [],
      );
    checkDocuments(context, sentAs("body"), OF_BODIES, cure);
    checkDocuments(context, sentAs("query"), [GRAPHQL], cure);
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
    for (const part of template.parts.filter((each) => typeof each !== "string")) {
      const origin = origins.get(part);
      // A tool of the user's may be the one that escapes, and a const is the author's own text.
      const isPiped = part.kind === "pipe" || (part.kind === "call" && part.steps.length === 0);
      if (isPiped && !origin) continue;
      if (part.kind !== "pipe" && wiring.handleReadBy(startOf(part))?.declaration.source === "const") continue;
      const type = argumentTypes.typeOf(origin ?? part);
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
  if (node.kind === "alias" || node.kind === "group") return childrenOf(node);
  if (node.kind === "ternary") return [node.whenTrue, node.whenFalse];
  const declaration = node.kind === "reference" && node.steps.length === 0 && wiring.declarationOf(node.name);
  return declaration && declaration.kind === "alias" ? [declaration] : [];
}
