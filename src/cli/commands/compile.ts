import { compileBridge } from "../../engines/codegen/compile.js";
import { defineCommand } from "../command.js";
import { loadDocument, requireBridge, splitOperands } from "../inputs/document.js";
import { fieldsOption } from "../inputs/fields.js";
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
    const { paths, operation: named } = splitOperands(operands);
    const document = loadDocument(paths);
    const operation = requireBridge(document, named);
    print(compileBridge(document, { operation, requestedFields: fieldsOption(fields, document, operation) }).code);
    return Status.ok;
  },
});
