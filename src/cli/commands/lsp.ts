import { defineCommand } from "../command.js";
import { serveEditor } from "../lsp/server.js";

export const command = defineCommand({
  description: "Run the language server. An editor starts it, and speaks to it on standard input and output.",
  usage: ["--stdio"],
  options: {
    stdio: { help: "Use standard input and output, which is the only way", required: true },
    clientProcessId: { value: "PID", help: "End when this process does" },
  },
  examples: ["--stdio"],
  takesNoFiles: true,
  run: serveEditor,
});
