import type * as ast from "../../ast.js";
import { isHardKeyword, isSoftKeyword } from "../../keywords.js";
import { isWord } from "../../lexer.js";
import { Problem, quote } from "../../problem.js";
import { walk, type Node } from "../../tree.js";

type Obstacle = [what: string, hint: string] | undefined;

const RENAME = "Rename it wherever it is used.";

/** What the lowered blocks hold that 1.5 text has no way to say. */
export function findUnwritable(instructions: readonly ast.Instruction[]): Problem[] {
  const problems: Problem[] = [];
  const report = (obstacle: Obstacle, { loc }: { loc: ast.SourceLocation }): void => {
    if (obstacle) problems.push(new Problem(`Cannot migrate ${obstacle[0]}`, loc, obstacle[1]));
  };
  for (const block of instructions) {
    report(inHead(block), block);
    if (block.kind === "const") continue;
    const constHandles = new Set(
      block.body.flatMap((line) => (line.kind === "with" && line.readsWhole ? line.handle : [])),
    );
    // One is enough, and a block may have a million.
    const before = problems.length;
    walk(block.body, (node) => {
      if (problems.length === before) report(inNode(node, constHandles), node);
    });
  }
  return problems;
}

function inHead(block: ast.Instruction): Obstacle {
  if (block.kind === "bridge") return inName(`${block.type}.${block.field}`);
  if (isSoftKeyword(block.name)) return [`the name ${quote(block.name)}`, `It is a keyword in 1.5. ${RENAME}`];
  return inName(block.name) ?? (block.kind === "tool" ? inName(block.from) : undefined);
}

function inNode(node: Node, constHandles: ReadonlySet<string>): Obstacle {
  switch (node.kind) {
    case "with":
      return node.source === "tool" ? inName(node.name) : undefined;
    case "alias":
      if (!node.inherits) return undefined;
      return [
        `the handle ${quote(node.name)}`,
        'A 1.5 tool block inherits no handles. Add its "with" line to this block.',
      ];
    case "wire":
      return inTarget(node.target.path);
    case "pipe":
      return inTarget(node.path.map((key, step) => (node.indexes?.includes(step) ? Number(key) : key)));
    case "onError": {
      const index = node.value.kind === "reference" && node.value.steps.find((step) => step.index);
      return index ? [`the index [${index.key}]`, 'In 1.5 the path after "on error <-" has only words.'] : undefined;
    }
    case "reference":
      return inReference(node, constHandles);
    default:
      return undefined;
  }
}

function inReference({ name, steps }: ast.Reference, constHandles: ReadonlySet<string>): Obstacle {
  if (steps.length > 0) return inKeys(steps.flatMap(({ key, index }) => (index ? [] : key)));
  if (!constHandles.has(name.text)) return undefined;
  return [`the const handle ${quote(name.text)}, read whole`, "In 1.5 it has no value of its own. Wire each const."];
}

function inTarget(path: readonly ast.Key[]): Obstacle {
  const index = path.find((key) => typeof key === "number");
  if (index === undefined) return inKeys(path.map(String));
  return [`the index [${index}] in a target`, "Wire the whole list, from JSON, a mapping or a tool."];
}

function inKeys(keys: readonly string[]): Obstacle {
  const key = keys.find((candidate) => !isWord(candidate));
  if (key === undefined) return undefined;
  return [`the key ${quote(key)}`, 'A 1.5 key starts with a letter or "_", and has only those, digits and "-".'];
}

function inName(name: string): Obstacle {
  const parts = name.split(".");
  if (parts.every(isWord) && !isHardKeyword(parts[0]!)) return undefined;
  return [`the name ${quote(name)}`, `In 1.5 a name starts with a letter or "_" and is no keyword. ${RENAME}`];
}
