import { defineCommand } from "../command.js";
import { loadDocument } from "../inputs/document.js";
import { Status } from "../status.js";
import { print } from "../terminal.js";

export const command = defineCommand({
  description: "Print the merged document as JSON, which bridgewire/runtime runs without loading a parser.",
  usage: ["FILES"],
  options: {},
  examples: ["bridges > document.json"],

  run(paths) {
    print(JSON.stringify(loadDocument(paths)));
    return Status.ok;
  },
});
