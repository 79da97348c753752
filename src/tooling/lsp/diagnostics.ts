import type { Diagnostic, Location } from "vscode-languageserver";
import type { Rule } from "../../check/context.js";
import type { Finding, FindingCode } from "../../check/finding.js";
import { ruleForApis } from "../../check/openapi/rule.js";
import { runCheck } from "../../check/run.js";
import type { BridgeDocument, Instruction } from "../../language/ast.js";
import { conflictsAmong, describeConflict, mergeBridgeDocuments } from "../../language/merge.js";
import { START } from "../../language/source.js";
import { OpenApiError } from "../../openapi/node.js";
import { entryOf } from "../../support/collections.js";
import { breakageOf, mentions } from "./broken.js";
import { rangeOf } from "./file.js";
import type { Project } from "./project.js";

const SOURCE = "bridgewire";
const SEVERITY = { error: 1, warning: 2, info: 3 } as const;
const UNNECESSARY = 1;

/** The findings that a name elsewhere would answer: a const that is declared, or a key that a `parent` reads. */
const ABOUT_ABSENCE = new Set<FindingCode>([
  "unknown-tool",
  "unknown-const",
  "unknown-output-field",
  "misspelt-field",
  "unknown-reply-key",
]);

/**
 * By URI, for each file of the project: its syntax errors, its conflicts with other files, and the check's findings.
 * If the check itself fails, `onFailure` is told, and the rest still stands.
 */
export function diagnosticsOf(project: Project, onFailure?: (error: unknown) => void): Map<string, Diagnostic[]> {
  const byUri = new Map<string, Diagnostic[]>();
  for (const { uri, tree } of project.files) {
    const common = { severity: SEVERITY.error, code: "syntax-error", source: SOURCE };
    byUri.set(
      uri,
      tree.diagnostics.map(({ range, message }) => ({ range, message, ...common })),
    );
  }
  const conflicts = conflictsAmong(project.files.map(({ tree }) => tree.document));
  for (const conflict of conflicts) {
    const message = describeConflict(conflict, project.fileOf(conflict.first.block).name);
    const fault = { severity: "error", code: "merge-conflict", message, loc: conflict.block.loc } as const;
    byUri.get(conflict.document.filename!)!.push(toDiagnostic(fault));
  }
  const openApiRule = ruleForTies(project, ({ uri, range }, message) => {
    const fault = { severity: "error", code: "invalid-project", message, loc: START } as const;
    entryOf(byUri, uri, () => []).push({ ...toDiagnostic(fault), range });
  });
  try {
    for (const finding of findingsOf(project, new Set(conflicts.map(({ block }) => block)), openApiRule)) {
      byUri.get(finding.filename ?? "")?.push(toDiagnostic(finding));
    }
  } catch (error) {
    if (!onFailure) throw error;
    onFailure(error);
  }
  return byUri;
}

export function toDiagnostic({
  severity,
  code,
  message,
  loc,
}: Pick<Finding, "severity" | "message" | "loc"> & { code: string }): Diagnostic {
  const range = rangeOf(loc);
  // A finding about a whole block is shown on its first line. The protocol ends a range at the end of the line.
  if (range.end.line > range.start.line) range.end = { line: range.start.line + 1, character: 0 };
  const tags = code.startsWith("unused-") ? { tags: [UNNECESSARY] as Diagnostic["tags"] } : {};
  return { range, message, severity: SEVERITY[severity], code, source: SOURCE, ...tags };
}

/** A tie that the rule refuses is reported where the project's settings make it, and the other findings stand. */
function ruleForTies(project: Project, report: (place: Location, message: string) => void): Rule {
  return (context) => {
    const { apis } = project;
    const attempt = (names: string[]): void => {
      try {
        ruleForApis(new Map(names.map((name) => [name, apis.get(name)!])))(context);
      } catch (error) {
        if (!(error instanceof OpenApiError)) throw error;
        const place = project.inputs.apis!.get(names[0]!)!.placeOfTie();
        if (place) report(place, error.message);
      }
    };
    attempt([...apis.keys()].filter((name) => context.library.tools.has(name)));
    for (const name of apis.keys()) {
      if (context.library.tools.has(name)) continue;
      if (!project.files.some((file) => mentions(breakageOf(file).text, name))) attempt([name]);
    }
  };
}

/**
 * While one block is being typed, the others are still checked. The broken one stands in with an empty body, and
 * whatever the check may have found only for that reason is left out.
 */
function findingsOf(project: Project, duplicates: ReadonlySet<Instruction>, openApiRule: Rule): Finding[] {
  const breakages = project.files.map(breakageOf);
  const broken = new Set(breakages.flatMap(({ blocks }) => [...blocks]));
  const brokenText = breakages.map(({ text }) => text).join("");
  const documents = project.files.map(({ tree: { document } }): BridgeDocument => {
    const blocks = document.instructions.filter((block) => !duplicates.has(block));
    const { version, source, filename } = document;
    const instructions = blocks.map((block) => (broken.has(block) && "body" in block ? { ...block, body: [] } : block));
    return { version, source, filename, instructions };
  });
  // Without its `rename`, each use of a renamed field would look like a mistake.
  const options = { ...project.checkOptions, ...(/^\s*rename\b/im.test(brokenText) && { schema: undefined }) };
  const findings = runCheck(mergeBridgeDocuments(...documents), options, openApiRule);
  if (brokenText === "" && duplicates.size === 0) return findings;

  const files = new Map(project.files.map((file) => [file.uri, file]));
  return findings.filter(({ code, message, filename, loc }) => {
    if (code === "unused-block") return false;
    const name = /"([^"]+)"\./.exec(message)?.[1];
    if (ABOUT_ABSENCE.has(code) && name !== undefined && mentions(brokenText, name)) return false;
    const file = files.get(filename!)!;
    const block = file.blocks.findLast((each) => file.covers(each.loc, file.source.startOf(loc)));
    return !block || ![...project.withAllUsedBy([block])].some((used) => broken.has(used));
  });
}
