import type { GraphQLSchema } from "graphql";
import type { Location } from "vscode-languageserver";
import { CheckContext, type CheckBridgeOptions } from "../../check/context.js";
import { BridgedSchema } from "../../check/facts/schema.js";
import { Toolkit } from "../../check/facts/toolkit.js";
import type * as ast from "../../language/ast.js";
import { nameOf } from "../../language/document.js";
import { UNBOUND } from "../../language/syntax/cursor.js";
import { declarationsOf, walk, type Node } from "../../language/tree.js";
import type { Api } from "../../openapi/model.js";
import { Library } from "../../plan/library.js";
import type { ToolMap } from "../../runtime/calls/tool.js";
import { entryOf } from "../../support/collections.js";
import type { BridgeFile } from "./file.js";

/** The OpenAPI document of a tool block. */
export interface TiedApi {
  api: Api;
  /** What messages call the document. */
  name: string;
  placeOf(pointer: string): Location | undefined;
  /** Where the project's settings name the tool block, with the quotes. */
  placeOfTie(): Location | undefined;
}

/** All that the server knows of a project. Nothing in this folder reads a file: the host does, and passes it here. */
export interface ProjectInputs {
  files: readonly BridgeFile[];
  schema?: GraphQLSchema;
  tools?: ToolMap;
  /** By the name of the tool block. */
  apis?: ReadonlyMap<string, TiedApi>;
  /** The URI of one of the schema's files, by the name of its `Source`. Default: that name. */
  uriOf?: (name: string) => string | undefined;
}

/** One state of a project. An edit makes a new one, which shares the files that did not change. */
export class Project {
  readonly files: readonly BridgeFile[];
  readonly tools: Toolkit;
  private readonly homes = new Map<ast.Instruction, BridgeFile>();
  private knownLibrary?: Library;
  private knownSchema?: BridgedSchema;

  constructor(readonly inputs: ProjectInputs) {
    this.files = inputs.files;
    this.tools = new Toolkit(inputs.tools, undefined);
  }

  /** The blocks of all the files, unfinished ones too. */
  get library(): Library {
    return (this.knownLibrary ??= new Library(this.files.flatMap((file) => file.blocks)));
  }

  get schema(): BridgedSchema | undefined {
    const { schema } = this.inputs;
    return schema && (this.knownSchema ??= new BridgedSchema(schema, this.library));
  }

  get apis(): Map<string, Api> {
    return new Map([...(this.inputs.apis ?? [])].map(([name, { api }]) => [name, api]));
  }

  get checkOptions(): CheckBridgeOptions {
    const { schema, tools } = this.inputs;
    return { schema, tools };
  }

  /** The project with `changed` in place of the files of the same URIs. */
  with(...changed: BridgeFile[]): Project {
    const files = this.files.map((file) => changed.find(({ uri }) => uri === file.uri) ?? file);
    return new Project({ ...this.inputs, files });
  }

  fileOf(block: ast.Instruction): BridgeFile {
    return entryOf(this.homes, block, () => this.files.find((file) => file.blocks.includes(block))!);
  }

  /** False for a block that an earlier one of the same name hides. */
  isInForce(block: ast.Instruction): boolean {
    const { bridges, defines, tools, consts } = this.library;
    const blocks = { bridge: bridges, define: defines, tool: tools, const: consts };
    return block.kind === "rename" || blocks[block.kind].get(nameOf(block)) === block;
  }

  /** The tool block or the define that a `with` line or a call names, if it names one. */
  blockNamedBy(line: ast.With, within: ast.Instruction): ast.ToolBlock | ast.Define | undefined {
    if (line.source !== "tool") return undefined;
    const meaning = this.library.meaningOf(line, within, this.tools.has);
    return meaning.kind === "define" ? meaning.define : meaning.kind === "tool" ? meaning.blocks.at(-1) : undefined;
  }

  /** A tool block and those that it extends, itself first. */
  ancestryOf(block: ast.ToolBlock): ast.ToolBlock[] {
    return this.library.chainOf(block, this.tools.has).blocks.toReversed();
  }

  /** `blocks`, and the tool blocks and defines that they use at any distance. */
  withAllUsedBy(blocks: Iterable<ast.Instruction>): Set<ast.Instruction> {
    const found = new Set(blocks);
    for (const block of found) {
      if (block.kind === "tool") for (const ancestor of this.ancestryOf(block)) found.add(ancestor);
      walk("body" in block ? block.body : [], (node) => {
        const used = node.kind === "with" && this.blockNamedBy(node, block);
        if (used) found.add(used);
      });
    }
    return found;
  }

  /** The bridges and defines that use a define. */
  usersOf(define: ast.Define): ast.Body[] {
    const { bridges, defines } = this.library;
    return [...bridges.values(), ...defines.values()].filter((block) =>
      [...declarationsOf(block).values()].some(
        (line) => line.kind === "with" && line.name === define.name && this.blockNamedBy(line, block) === define,
      ),
    );
  }

  /** What the check knows of a few blocks. Leaving the others out keeps an answer quick in a project of any size. */
  factsOf(blocks: readonly ast.Instruction[]): CheckContext {
    const { consts, renames } = this.library;
    const needed = this.withAllUsedBy([...blocks, ...consts.values(), ...renames]);
    for (const block of needed) if ("body" in block) declareUnknownNames(block);
    return new CheckContext([...needed], this.checkOptions);
  }
}

/** The name that a node starts with, if it has one. */
export function nameIn(node: Node): ast.Name | undefined {
  if (node.kind === "reference") return node.name;
  if (node.kind === "pipe") return node.handle;
  if (node.kind === "force") return node.target;
  return node.kind === "wire" || node.kind === "scope" ? node.target.handle : undefined;
}

/** The name of the tool that stands in for a name that nothing declares. No text can spell it. */
export const UNKNOWN_TOOL = "?";

/** An `on error` is left out, since its name is looked up only when the block is planned. */
function unboundNamesIn({ body }: ast.Body): ast.Name[] {
  const names: ast.Name[] = [];
  walk(
    body.filter(({ kind }) => kind !== "onError"),
    (node) => {
      const name = nameIn(node);
      if (name?.binding === UNBOUND) names.push(name);
    },
  );
  return names;
}

export function hasUnknownName(block: ast.Body): boolean {
  return (
    block.body.some((line) => line.kind === "with" && line.name === UNKNOWN_TOOL) || unboundNamesIn(block).length > 0
  );
}

/** The planner takes only blocks whose names are all bound. So each unknown name gets a tool of which nothing is known. */
function declareUnknownNames(block: ast.Body): void {
  const names = unboundNamesIn(block);
  if (!names[0]) return;
  const id = [...declarationsOf(block).keys()].reduce((free, taken) => Math.max(free, taken + 1), 0);
  const { loc } = names[0];
  block.body.unshift({
    kind: "with",
    id,
    source: "tool",
    name: UNKNOWN_TOOL,
    handle: UNKNOWN_TOOL,
    implied: true,
    loc,
  });
  for (const name of names) name.binding = id;
}
