import { isInputObjectType } from "graphql";
import type { Hints } from "../../std/descriptions/description.js";
import type { CheckContext } from "../context.js";
import { isArguments } from "../facts/argument-types.js";
import { isOneSlipFrom } from "../spelling.js";

/** A tool's settings are spelt and placed as the tool reads them. Its description says what is wrong. */
export function toolSettings(context: CheckContext): void {
  const hints: Omit<Hints, "inputName"> = {
    isOneSlipFrom,
    suggest: (name, options) => context.suggest(name, options),
    givesObject: (entry) =>
      context.inputs.termsIn(entry).some((term) => {
        const type = term.kind === "reference" && context.argumentTypes.typeOf(term);
        return type && (isArguments(type) || isInputObjectType(type));
      }),
  };
  for (const { node, input, description, fit } of context.inputs.all) {
    if (fit === "doubtful") continue;
    const findings = description.findings(input, { ...hints, inputName: context.inputNameAt(node) });
    for (const { code, path, message, severity } of findings) {
      // A wrapper may change the input before it hands it on, so only a misplaced key is worth a note.
      if (fit === "likely" && code !== "misplaced-setting") continue;
      const entry = input.authorOf(path);
      if (!entry) continue;
      const at = context.wiring.plan.lines.get(entry)?.[0]?.statement ?? node;
      context.report(code, at, message, { severity: fit === "own" ? severity : "info" });
    }
  }
}
