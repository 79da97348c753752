import type { CheckContext } from "../context.js";
import { slipsIn } from "../http-call.js";

/** A tool's settings are spelt and placed as the tool reads them. */
export function toolSettings(context: CheckContext): void {
  for (const input of context.inputs.all) {
    for (const { code, entry, message, severity } of slipsIn(context, input)) {
      context.report(code, entry.at, message, { severity });
    }
  }
}
