import { drawWiring } from "../../tooling/diagram/flows.js";
import { toMermaid } from "../../tooling/diagram/mermaid.js";
import { defineCommand } from "../command.js";
import { loadDocument, requireBridge, splitOperands } from "../inputs/document.js";
import { loadTools, TOOLS_OPTION } from "../inputs/modules.js";
import { CommandFailure, Status } from "../status.js";
import { print } from "../terminal.js";

export const command = defineCommand({
  description: "Print the wiring as a Mermaid flowchart, from inputs through tools to fields. Constants are left out.",
  usage: ["FILES [Type.field] [options]"],
  options: { tools: TOOLS_OPTION },
  examples: ["bridges > wiring.mmd", "bridges Query.weather"],

  async run(operands, options) {
    const { paths, operation } = splitOperands(operands);
    const document = loadDocument(paths);
    const tools = await loadTools(options.tools);
    const diagrams = drawWiring(document, tools, operation && requireBridge(document, operation));
    if (diagrams.length === 0) throw new CommandFailure("The files hold no bridge to draw.");
    print(toMermaid(diagrams));
    return Status.ok;
  },
});
