/** What to say of a tool, a tool block, a define or a const. */
import type { Location } from "vscode-languageserver";
import type * as ast from "../../language/ast.js";
import type { ToolMeaning } from "../../plan/library.js";
import { descriptionOf } from "../../std/descriptions/index.js";
import { SUMMARIES, type Summary } from "../../std/descriptions/summaries.js";
import { std } from "../../std/index.js";
import { memberAt } from "../../plan/analysis/wired-object.js";
import { silencingComment } from "../../check/ignoring.js";
import type { Project } from "./project.js";
import { abridged, shapeOfJson, shapeOfSettings, type KnownMember, type KnownShape } from "./shape.js";

type Function = Pick<ToolMeaning, "name" | "tag">;

/** Only for the built-in function itself, since a project may put one of its own in that place. */
function summaryOf(project: Project, tool: Function): Summary | undefined {
  const found = project.tools.find(tool);
  const name = found?.bridge?.describedAs ?? tool.name.replace(/^std\./, "");
  const isBuiltIn = found?.bridge?.describedAs !== undefined || memberAt(std, name.split(".")) === found;
  return found && isBuiltIn ? SUMMARIES[name] : undefined;
}

export function settingsOf(project: Project, tool: Function): KnownShape {
  return shapeOfSettings(descriptionOf(project.tools.find(tool))?.inputs ?? summaryOf(project, tool)?.inputs);
}

export function functionMember(project: Project, tool: Function): KnownMember {
  const doc = summaryOf(project, tool)?.doc ?? (project.tools.find(tool) && "One of the project's tools.");
  return { name: tool.name, signature: tool.name, doc };
}

export function constMember(project: Project, block: ast.Const): KnownMember {
  const shape = (): KnownShape => shapeOfJson(JSON.parse(block.json));
  return { ...declaredBy(project, block), signature: `const ${block.name} = ${abridged(block.json)}`, shape };
}

export function blockMember(project: Project, block: ast.ToolBlock | ast.Define | ast.Const): KnownMember {
  if (block.kind === "const") return constMember(project, block);
  const member = declaredBy(project, block);
  if (block.kind === "define") return { ...member, signature: `define ${block.name}` };
  const root = summaryOf(project, project.library.chainOf(block, project.tools.has));
  const doc = [member.doc, root?.doc].filter(Boolean).join("\n\n");
  return { ...member, signature: `tool ${block.name} from ${block.from}`, doc };
}

/** A block's documentation is the comment directly above it. */
function declaredBy(project: Project, block: ast.ToolBlock | ast.Define | ast.Const): KnownMember {
  const file = project.fileOf(block);
  const lines: string[] = [];
  for (let line = block.loc.startLine - 1; line > 0; line--) {
    const text = file.text.slice(file.source.offsetAt(line, 1), file.source.offsetAt(line, Infinity)).trim();
    if (!text.startsWith("#")) break;
    if (!text.startsWith(silencingComment(""))) lines.unshift(text.replace(/^#+ ?/, ""));
  }
  const place = (): Location => file.placeOf(file.tree.spans.get(block)?.name ?? block.loc);
  return { name: block.name, doc: lines.join("\n"), identity: block, place };
}
