import { buildASTSchema, concatAST, GraphQLError, isSchema, Kind, parse, Source, validateSchema } from "graphql";
import type { DefinitionNode, DocumentNode, GraphQLSchema } from "graphql";
// `buildASTSchema` runs the same rules, but keeps only their messages and not their places.
import { validateSDL } from "graphql/validation/validate.js";
import { faultAt, Faults, readEach, type Fault, type NamedText } from "../faults.js";
import { findFiles } from "../files/find.js";
import { readTextFile } from "../files/text-file.js";
import { Misuse } from "../status.js";
import { importModule } from "./modules.js";
import { curlyQuoteHint, withPlainSpaces } from "./typography.js";

export const SCHEMA_OPTION = {
  value: "PATH",
  help: "A .graphql file, a folder of them, or a module that exports a schema",
  multiple: true,
} as const;

export function findSchemaFiles(paths: readonly string[]): string[] {
  return findFiles(paths, [".graphql", ".graphqls", ".gql"]);
}

export function isModule(path: string): boolean {
  return /\.[cm]?[jt]s$/i.test(path);
}

/** `edition` is as for `importModule`. */
export async function loadSchema(paths: readonly string[], edition?: string): Promise<GraphQLSchema> {
  const files = findSchemaFiles(paths);
  const module = files.find(isModule);
  if (module === undefined) return readSchema(files);
  if (files.length > 1) throw new Misuse(`${module} is a module, so it must be the only --schema.`);
  const exports = await importModule(module, edition);
  const schema = [exports.schema, exports.default].find(isSchema);
  if (!schema) throw new Misuse(`${module} must export a GraphQLSchema, as "schema" or as the default.`);
  return validated(schema, module);
}

/** The schema that the SDL files make together. */
function readSchema(files: readonly string[]): GraphQLSchema {
  const document = joined(readEach(files, (path) => parseGraphQL(readTextFile(path))));
  refuse(validateSDL(document), files[0]!);
  return validated(buildASTSchema(document, { assumeValidSDL: true }), files[0]!);
}

/** So that schemas which each stand alone can be served together, several files may define a root type or a scalar. */
function joined(documents: readonly DocumentNode[]): DocumentNode {
  const earlier = new Set<string>();
  const adjusted = documents.map((document) => {
    const keys = document.definitions.map((node) => ("name" in node ? `${node.kind} ${node.name?.value ?? ""}` : ""));
    const definitions = document.definitions.flatMap((node, at): DefinitionNode[] => {
      if (!earlier.has(keys[at]!)) return [node];
      if (node.kind === Kind.SCALAR_TYPE_DEFINITION && !node.directives?.length) return [];
      const isRoot = node.kind === Kind.OBJECT_TYPE_DEFINITION && /^(?:Query|Mutation)$/.test(node.name.value);
      return [isRoot ? { ...node, kind: Kind.OBJECT_TYPE_EXTENSION } : node];
    });
    for (const key of keys) earlier.add(key);
    return { ...document, definitions };
  });
  return concatAST(adjusted);
}

export function parseGraphQL({ path, text }: NamedText): DocumentNode {
  try {
    return parse(new Source(withPlainSpaces(text), path));
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    const hint = curlyQuoteHint(text.split("\n")[error.locations![0]!.line - 1] ?? "");
    throw new Faults([faultOf("syntax-error", error, path, hint)]);
  }
}

function validated(schema: GraphQLSchema, path: string): GraphQLSchema {
  refuse(validateSchema(schema), path);
  return schema;
}

function refuse(errors: readonly GraphQLError[], path: string): void {
  if (errors.length > 0) throw new Faults(errors.map((error) => faultOf("invalid-schema", error, path)));
}

/** An error with no place of its own, such as a missing `Query` type, is put at the top of `path`. */
function faultOf(code: "syntax-error" | "invalid-schema", error: GraphQLError, path: string, hint = ""): Fault {
  const { line, column } = error.locations?.[0] ?? { line: 1, column: 1 };
  const { start = 0, end = 1 } = error.nodes?.[0]?.loc ?? {};
  const loc = { startLine: line, startColumn: column, endLine: line, endColumn: column };
  const { name, body } = error.source ?? { name: path, body: "" };
  if (!body.slice(start, end).includes("\n")) loc.endColumn += end - start - 1;
  const message = `${error.message.replace(/^Syntax Error: /, "")} ${hint}`.trimEnd();
  return faultAt(code, message, { path: name, text: body }, loc);
}
