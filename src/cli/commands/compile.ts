import { compileBridge } from "../../compiler/compile.js";
import { defineCommand, listOf } from "../command.js";
import { loadDocument, requireBridge, splitOperands } from "../inputs/document.js";
import { Status } from "../status.js";
import { print } from "../terminal.js";

export const command = defineCommand({
  description: "Print one bridge as a JavaScript module that imports nothing.",
  usage: ["FILES Type.field [--fields A,B]"],
  options: {
    fields: { value: "A,B", help: "Compile only these dotted paths of the output", multiple: true },
  },
  examples: ["bridges Query.weather > weather.js", "bridges Query.weather --fields city,celsius"],

  run(operands, { fields }) {
    const { paths, operation } = splitOperands(operands);
    const document = loadDocument(paths);
    const options = { operation: requireBridge(document, operation), requestedFields: listOf(fields) };
    print(compileBridge(document, options).code);
    return Status.ok;
  },
});
