import { runCheck } from "../../check/run.js";
import { checkIgnored } from "../../check/ignoring.js";
import { defineCommand, listOf } from "../command.js";
import { collecting, Faults, formatFaults, type Fault } from "../faults.js";
import { loadDocument } from "../inputs/document.js";
import { loadTools, TOOLS_OPTION } from "../inputs/modules.js";
import { loadSchema, SCHEMA_OPTION } from "../inputs/schema.js";
import { loadOpenApiRule, tiesOf } from "../inputs/ties.js";
import { Misuse, Status } from "../status.js";
import { counted, print, say, show } from "../terminal.js";

export const command = defineCommand({
  description:
    "Find mistakes in the wiring before a request does. Exits with status 1 if there are errors or warnings.",
  usage: ["FILES [--schema PATH] [options]"],
  options: {
    schema: SCHEMA_OPTION,
    tools: TOOLS_OPTION,
    openapi: { value: "TOOL=FILE", multiple: true, help: "Compare a tool block's wiring with an OpenAPI document" },
    json: { help: "Print the findings as a JSON array" },
    "allow-warnings": { help: "Exit with status 0 if there are only warnings" },
    ignore: { value: "CODE[@PLACE]", multiple: true, help: "Leave out a finding; PLACE is a block, FILE or FILE:LINE" },
  },
  examples: ["bridges --schema schema.graphql", "bridges --schema schema.graphql --tools tools.js --json"],

  async run(paths, options, project) {
    const ignoreFindings = ignoredBy(options.ignore);
    const tools = await loadTools(options.tools);
    const openApiRule = await loadOpenApiRule(tiesOf(options.openapi, project?.openapi));
    const faults: Fault[] = [];
    const document = collecting(faults, () => loadDocument(paths));
    const schema =
      options.schema.length === 0
        ? undefined
        : await loadSchema(options.schema).catch((error: unknown) => {
            if (!(error instanceof Faults)) throw error;
            faults.push(...error.faults);
            return undefined;
          });
    // With a file missing, each use of its blocks in the others would be reported as a mistake.
    const findings = [
      ...faults,
      ...(document ? runCheck(document, { schema, tools, ignoreFindings }, openApiRule) : []),
    ];
    const count = (wanted: Fault["severity"]): number => findings.filter(({ severity }) => severity === wanted).length;
    const [errors, warnings, notes] = [count("error"), count("warning"), count("info")];

    if (options.json) print(JSON.stringify(findings, null, 2));
    else if (findings.length > 0) show(`${formatFaults(findings)}\n`);
    if (!options.json) say(summaryOf({ errors, warnings, notes }, faults.length > 0, schema !== undefined));
    return (options["allow-warnings"] ? errors : errors + warnings) > 0 ? Status.findings : Status.ok;
  },
});

function ignoredBy(values: string[]): string[] {
  const ignored = listOf(values);
  try {
    checkIgnored(ignored, "--ignore");
  } catch (error) {
    throw new Misuse((error as Error).message);
  }
  return ignored;
}

function summaryOf(
  { errors, warnings, notes }: Record<"errors" | "warnings" | "notes", number>,
  isPartial: boolean,
  hasSchema: boolean,
): string {
  const parts = [
    counted(errors, "error"),
    counted(warnings, "warning"),
    ...(notes > 0 ? [counted(notes, "note")] : []),
  ];
  const counts = errors + warnings + notes > 0 ? `${parts.join(", ")}.` : "No findings.";
  if (isPartial) return `${counts} The rest of the check runs once every file can be read.`;
  return hasSchema ? counts : `${counts} Add --schema to check types, fields and arguments too.`;
}
