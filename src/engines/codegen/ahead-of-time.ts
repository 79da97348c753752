import type { Assumption } from "../../plan/plan.js";
import { launch, type Program } from "../../runtime/launch.js";
import { Environment } from "../../runtime/run.js";
import { Session, startTally } from "../../runtime/session.js";
import type { Logger, ToolMap } from "../../runtime/calls/tool.js";
import { Toolbox } from "../../runtime/calls/toolbox.js";

interface CompiledBridgeOptions {
  signal?: AbortSignal;
  toolTimeoutMs?: number;
  logger?: Logger | false;
}

type CompiledBridge = (
  input?: object,
  tools?: ToolMap,
  context?: object,
  options?: CompiledBridgeOptions,
) => Promise<unknown>;

/** What a module built ahead of time does for each call. `version` is the document's header. */
export function aheadOfTime(program: Program, assumptions: Assumption[], version: string | undefined): CompiledBridge {
  return async (input, tools, context, given) => {
    const toolbox = new Toolbox(tools ?? {}, undefined, version);
    const shadowing = assumptions.find(({ tool }) => toolbox.has(tool));
    if (shadowing) {
      throw new Error(
        `"${shadowing.tool.name}" was compiled as something in the .bridge file, but is also a tool. Rename one of them.`,
      );
    }
    const options = { toolTimeoutMs: given?.toolTimeoutMs, logger: given?.logger };
    const session = new Session(options, given?.signal, startTally(options));
    // The module does not record the type of its operation.
    session.mayWrite = true;
    const environment = new Environment(session, toolbox, context ?? {}, undefined);
    return (await launch(program, environment, input ?? {}, undefined)).data;
  };
}
