import type * as ast from "../../ast.js";
import { isHardKeyword, isSoftKeyword } from "../../syntax/keywords.js";
import { isWord } from "../../syntax/lexer.js";
import { Problem, quote } from "../../problem.js";
import { childrenOf, type Node } from "../../tree.js";

type Obstacle = [what: string, hint: string] | undefined;

const RENAME = "Rename it wherever it is used.";

/** The first thing in a block that 1.5 text has no way to say. Only a block from a classic file can hold one. */
export function findUnwritable(block: ast.Instruction): Problem | undefined {
  if (block.kind === "rename") return undefined;
  const body = block.kind === "const" ? [] : block.body;
  const constHandles = new Set(body.flatMap((line) => (line.kind === "with" && line.readsWhole ? line.handle : [])));
  const findIn = (nodes: readonly Node[]): Problem | undefined => {
    for (const node of nodes) {
      // A placeholder can spell any path that it holds.
      if (node.kind === "template") continue;
      const problem = problemAt(node, inNode(node, constHandles)) ?? findIn(childrenOf(node));
      if (problem) return problem;
    }
    return undefined;
  };
  return problemAt(block, inHead(block)) ?? findIn(body);
}

function problemAt({ loc }: { loc: ast.SourceLocation }, obstacle: Obstacle): Problem | undefined {
  return obstacle && new Problem(`Cannot migrate ${obstacle[0]}`, loc, obstacle[1]);
}

function inHead(block: ast.Body | ast.Const): Obstacle {
  if (block.kind === "bridge") return inName(`${block.type}.${block.field}`);
  if (isSoftKeyword(block.name)) return [`the name ${quote(block.name)}`, `It is a keyword in 1.5. ${RENAME}`];
  return inName(block.name) ?? (block.kind === "tool" ? inName(block.from) : undefined);
}

/** Only these kinds of node get a name, a key or a mark from a classic file. */
function inNode(node: Node, constHandles: ReadonlySet<string>): Obstacle {
  if (node.kind === "with" && node.source === "tool") return inName(node.name);
  if (node.kind === "wire") return inTarget(node.target.path);
  if (node.kind === "pipe") return inPipe(node);
  if (node.kind === "reference") return inReference(node, constHandles);
  if (node.kind === "alias" && node.inherits) {
    return [
      `the handle ${quote(node.name)}`,
      'A 1.5 tool block inherits no handles. Add its "with" line to this block.',
    ];
  }
  const index =
    node.kind === "onError" && node.value.kind === "reference" && node.value.steps.find((step) => step.index);
  return index ? [`the index [${index.key}]`, 'In 1.5 the path after "on error <-" has only words.'] : undefined;
}

function inReference({ name, steps }: ast.Reference, constHandles: ReadonlySet<string>): Obstacle {
  if (steps.length > 0 || !constHandles.has(name.text)) return undefined;
  return [`the const handle ${quote(name.text)}, read whole`, "In 1.5 it has no value of its own. Wire each const."];
}

/** In 1.5 `t[0]:x` sets the key "0". Only the classic dialect builds a list there. */
function inPipe({ path, indexes = [] }: ast.Pipe): Obstacle {
  return inTarget(indexes.map((step) => Number(path[step])));
}

function inTarget(path: readonly ast.Key[]): Obstacle {
  const index = path.find((key) => typeof key === "number");
  if (index === undefined) return undefined;
  return [`the index [${index}] in a target`, "Wire the whole list, from JSON, a mapping or a tool."];
}

function inName(name: string): Obstacle {
  const parts = name.split(".");
  if (parts.every(isWord) && !isHardKeyword(parts[0]!)) return undefined;
  return [`the name ${quote(name)}`, `In 1.5 a name starts with a letter or "_" and is no keyword. ${RENAME}`];
}
