import type { Box, BoxKind, Diagram } from "./diagram.js";

const SHAPES: Record<BoxKind, [open: string, close: string]> = {
  source: ["([", "])"],
  tool: ["[", "]"],
  define: ["[[", "]]"],
  value: ["{{", "}}"],
  field: ["(", ")"],
};

/** Each sets its text's colour too, so that it reads in a dark theme. */
const STYLES: Partial<Record<BoxKind, string>> = {
  source: "fill:#fef3c7,stroke:#b45309,color:#111",
  field: "fill:#dcfce7,stroke:#15803d,color:#111",
};

/**
 * Mermaid reads a quoted label as HTML and as Markdown, and looks in it for icons and formulas. So all is escaped
 * but what is known to be plain. An underscore is plain only inside a word.
 */
const SPECIAL = /[^\p{L}\p{M}\p{N} .?|[\]()→_-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=\])\(|^-/gu;

/** One flowchart, with a frame for each diagram. Identifiers are numbered, so no name of the user's is ever syntax. */
export function toMermaid(diagrams: readonly Diagram[]): string {
  const boxes = diagrams.flatMap((diagram) => diagram.boxes);
  const ids = new Map(boxes.map((box, position) => [box, `n${position + 1}`]));
  const idOf = (box: Box): string => ids.get(box)!;

  const frames = diagrams.flatMap(({ title, boxes: own, arrows }, position) => [
    `subgraph b${position + 1}[${label([title])}]`,
    "  direction LR",
    ...own.map((box) => `  ${idOf(box)}${SHAPES[box.kind].join(label(box.lines))}`),
    ...arrows.map(({ from, to, isFallback, labels }) => {
      const text = labels.size > 0 ? `|${label([...labels])}|` : "";
      return `  ${idOf(from)} ${isFallback ? "-.->" : "-->"}${text} ${idOf(to)}`;
    }),
    "end",
    `style b${position + 1} fill:none,stroke:#999`,
  ]);
  const styles = Object.entries(STYLES).flatMap(([kind, style]) => {
    const members = boxes.filter((box) => box.kind === kind).map(idOf);
    return members.length > 0 ? [`classDef ${kind} ${style}`, `class ${members.join(",")} ${kind}`] : [];
  });
  return ["flowchart LR", ...frames, ...styles].join("\n  ");
}

function label(lines: string[]): string {
  return `"${lines.map((line) => line.replace(SPECIAL, (sign) => `#${sign.codePointAt(0)!};`)).join("<br>")}"`;
}
