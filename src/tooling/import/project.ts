/** From a document's model to the files of a gateway. */
import { prettyPrintToSource } from "../../language/printing/format.js";
import type { Api, Operation } from "../../openapi/model.js";
import { entryOf } from "../../support/collections.js";
import { innermost, nameDrafts, scalar, type TypeDraft, type MemberDraft } from "./drafts.js";
import { ImportedFields, operationCandidates, type ImportedField } from "./fields.js";
import { camelCase, countsOf, Namespace, pascalCase, wordsIn } from "./names.js";
import { Readings } from "./readings.js";
import { LeftOut, refuseUnsendable } from "./requests.js";
import { sdlOf } from "./sdl.js";
import { ToolBlocks, type Variable } from "./tool-blocks.js";
import { renamesOf, typeBridgesOf } from "./type-wiring.js";
import { Types } from "./types.js";
import { literal } from "./wiring-text.js";

export const SCHEMA_FILE = "schema.graphql";

export interface Imported {
  /** By name. Empty if no operation could be imported. */
  files: Map<string, string>;
  toolNames: string[];
  variables: Variable[];
  queries: number;
  mutations: number;
  types: number;
  /** Operations and links. */
  leftOut: Omission[];
  /** Fields and arguments whose type is `JSON`. */
  untyped: Omission[];
}

export interface Omission {
  label: string;
  reason: string;
}

/** Up to this many operations without a tag share a file. More are filed by their paths. */
const FEW_OPERATIONS = 25;

/** `name` is a word in camelCase. With one, everything that could clash with another API's starts with it. */
export function importApi(api: Api, chosen: readonly Operation[], name?: string): Imported {
  const leftOut: Omission[] = api.unreadable.map(({ label, reason }) => ({ label, reason }));
  const attempt = (label: string, act: () => void): boolean => {
    try {
      act();
      return true;
    } catch (error) {
      if (!(error instanceof LeftOut)) throw error;
      leftOut.push({ label, reason: error.message });
      return false;
    }
  };
  const operations = chosen.filter((operation) => attempt(labelOf(operation), () => refuseUnsendable(operation)));
  if (operations.length === 0)
    return { files: new Map(), toolNames: [], variables: [], queries: 0, mutations: 0, types: 0, leftOut, untyped: [] };

  const [toolName, prefix] = [name ?? "api", name === undefined ? "" : pascalCase(name)];
  const readings = new Readings(api);
  const types = new Types(readings);
  const tools = new ToolBlocks(api, operations, toolName, readings);
  const fields = new ImportedFields(operations, types, tools, (options) => api.anyOf(options));
  const [query, mutation] = ["Query", "Mutation"].map((root): TypeDraft => ({
    kind: "object",
    name: root,
    place: { label: root },
    members: [],
  })) as [TypeDraft, TypeDraft];
  const fileOf = filing(operations, toolName);
  const bridges = new Map<string, (() => string)[]>();
  const add = (owner: TypeDraft, operation: Operation, { member, bridge }: ImportedField): void => {
    owner.members.push(member);
    entryOf(bridges, fileOf(operation), () => []).push(() => bridge(owner.name));
  };

  const labels = labelsOf(operations);
  const results = new Map<Operation, MemberDraft>();
  for (const [operation, label] of labels) {
    const field = fields.of(operation, name === undefined ? label : name + pascalCase(label), pascalCase(label));
    add(operation.method === "get" ? query : mutation, operation, field);
    results.set(operation, field.member);
  }
  types.finish();

  const targets = new Map(operations.flatMap((one) => [one.pointer, one.id].map((key) => [key, one] as const)));
  const linked = new Map<TypeDraft, Set<string>>();
  for (const [operation, { type }] of results) {
    const { links, reply } = fields.linksOf(operation);
    for (const link of links) {
      attempt(`The link ${link.name} of ${labelOf(operation)}`, () => {
        const target = targets.get(link.operationId ?? link.operationPointer ?? "");
        if (!target) throw new LeftOut("its operation is not among those imported");
        if (type.kind !== "object" || !reply || type.members.some((one) => one.name === "pageInfo" && !one.key))
          throw new LeftOut("its reply is not one object");
        // Several operations may give the same type, with the same link.
        const [known, identity] = [entryOf(linked, type, () => new Set()), `${link.name} ${target.pointer}`];
        if (!known.has(identity))
          add(type, target, fields.ofLink(link, reply, type, target, pascalCase(labels.get(target)!)));
        known.add(identity);
      });
    }
  }
  types.finish();

  const queries = query.members.length;
  if (queries === 0) {
    const description = "The API's name. It has no GET, and a schema must have a query.";
    query.members.push({
      name: `${toolName}Name`,
      type: scalar("String"),
      description,
      wiring: literal(api.title ?? toolName),
    });
  }
  const { drafts } = types;
  nameDrafts(drafts, prefix);
  const roots = [query, mutation].filter(({ members }) => members.length > 0);
  const files = new Map([
    [SCHEMA_FILE, sdlOf(roots, drafts)],
    [
      `${fileName(toolName)}.bridge`,
      fileText([tools.texts(), renamesOf(drafts, name === undefined), typeBridgesOf([query, ...drafts])]),
    ],
    ...[...bridges].map(([file, all]) => [`${file}.bridge`, fileText([all.map((bridge) => bridge())])] as const),
  ]);
  const variables = [...tools.variables.values()];
  const untyped = untypedIn([...roots, ...drafts]);
  return {
    files,
    toolNames: tools.names,
    variables,
    queries,
    mutations: mutation.members.length,
    types: drafts.length,
    leftOut,
    untyped,
  };
}

function labelOf({ method, path }: Operation): string {
  return `${method.toUpperCase()} ${path}`;
}

/** Each operation's name. Where several want the same one, each takes the first that tells it from the others. */
function labelsOf(operations: readonly Operation[]): Map<Operation, string> {
  const candidates = operations.map(operationCandidates);
  const wanted = countsOf(candidates.flatMap((list) => [...new Set(list)]));
  const scope = new Namespace(["constructor", "prototype"]);
  const firsts = countsOf(candidates.map(([first]) => first));
  return new Map(
    operations.map((operation, at) => {
      const list = candidates[at]!;
      const distinct = list.filter((name, position) => (position === 0 ? firsts : wanted).get(name) === 1);
      return [operation, scope.claim(...distinct, ...list)];
    }),
  );
}

function fileName(text: string): string {
  const name = wordsIn(text).join("-").slice(0, 60) || camelCase(text).toLowerCase().slice(0, 60);
  // Windows keeps these names for its devices.
  return /^(?:con|prn|aux|nul|com\d|lpt\d)$/.test(name) ? `${name}-api` : name;
}

function filing(operations: readonly Operation[], toolName: string): (operation: Operation) => string {
  const isByPath = operations.filter(({ tags }) => tags.length === 0).length > FEW_OPERATIONS;
  return ({ tags, path }) => {
    const segment = isByPath
      ? path.split("/").find((one) => /^[a-z]/i.test(one) && !/^(?:api|v\d.*)$/i.test(one))
      : undefined;
    const name = fileName(tags[0] ?? segment ?? "operations");
    return name === fileName(toolName) ? `${name}-operations` : name;
  };
}

/** Blocks of one line stay together, and all others get a blank line around them. */
function fileText(sections: string[][]): string {
  const kindOf = (block: string): string | undefined =>
    block.includes("\n") ? undefined : /^\w+ (?:Query|Mutation)?/.exec(block)![0];
  const joined = (blocks: string[]): string =>
    blocks
      .map(
        (block, at) =>
          (at === 0 ? "" : kindOf(block) && kindOf(block) === kindOf(blocks[at - 1]!) ? "\n" : "\n\n") + block,
      )
      .join("");
  const ordered = (blocks: string[]): string[] => [
    ...blocks.filter((block) => !block.startsWith("bridge Mutation.")),
    ...blocks.filter((block) => block.startsWith("bridge Mutation.")),
  ];
  return prettyPrintToSource(`${["version 1.5", ...sections.map(ordered).map(joined).filter(Boolean)].join("\n\n")}\n`);
}

function untypedIn(drafts: readonly TypeDraft[]): Omission[] {
  const at = (label: string, { type }: MemberDraft): Omission[] => {
    const inner = innermost(type);
    return inner.kind === "scalar" && inner.reason !== undefined ? [{ label, reason: inner.reason }] : [];
  };
  return drafts.flatMap(({ name, members }) =>
    members.flatMap((member) => [
      ...at(`${name}.${member.name}`, member),
      ...(member.args ?? []).flatMap((arg) => at(`${name}.${member.name}(${arg.name})`, arg)),
    ]),
  );
}
