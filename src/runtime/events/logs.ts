import type { SourceLocation } from "../../language/ast.js";
import { entryOf } from "../../support/collections.js";
import { Failure } from "../scheduler/halt.js";
import { log, type Level } from "./log.js";
import type { Tally } from "../session.js";
import type { Logger, Tool } from "../calls/tool.js";
import { whereOf, type CallEvent, type FieldFailure, type Listener, type Notice, type RefusalEvent } from "./events.js";
import { MOST_LOOKS_PER_PLACE } from "./explanations.js";
import { reportOf } from "./report.js";
import { secretsOf } from "./secrets.js";

export const TOOL_FAILED = "[bridge] tool failed";
export const FIELD_FAILED = "[bridge] field failed";
const SUSPECT_WIRE = "[bridge] suspect wire";

/** Logs the failures that reach a client, and the notices. It costs a call nothing. */
export class FailureLogListener implements Listener {
  private readonly looks = new WeakMap<SourceLocation, number>();
  /** By request, the causes that were logged. */
  private readonly logged = new WeakMap<Tally, Set<string>>();

  constructor(protected readonly logger: Logger) {}

  fieldFailed(event: FieldFailure): void {
    const { failure, run, site } = event;
    const { code, called, explanation } = failure;
    if (code === "ABORTED") return;
    const level = called ? failureLevelOf(called.tool) : code === "BRIDGE_THROW" ? "warn" : "error";
    const logged = entryOf(this.logged, run.session.tally, () => new Set());
    const cause = `${code} ${site?.block} ${explanation?.sharedCause ?? `${site?.loc.startLine}:${site?.loc.startColumn}`}`;
    if (!level || logged.has(cause)) return;
    logged.add(cause);
    this.write(level, FIELD_FAILED, () => reportOf(failure, event));
  }

  notice(event: Notice): void {
    const looks = this.looks.get(event.site.loc) ?? 0;
    if (looks >= MOST_LOOKS_PER_PLACE) return;
    const hint = event.describe();
    this.looks.set(event.site.loc, hint === undefined ? looks + 1 : MOST_LOOKS_PER_PLACE);
    if (hint === undefined) return;
    this.write("warn", SUSPECT_WIRE, () => ({ hint: secretsOf(event.run).hideInKeys(hint), ...whereOf(event) }));
  }

  protected write(level: Level, message: string, detailsOf: () => object): void {
    let details: object;
    try {
      details = detailsOf();
    } catch {
      // The search for credentials reads the user's objects, and a proxy among them may throw at any touch.
      details = { err: "The details are left out, since the data could not be searched for credentials" };
    }
    log(this.logger, level, details, message);
  }
}

/** For the `logger` option, which also hears of each call: of one whose failure a `catch` absorbs, for example. */
export class CallLogListener extends FailureLogListener {
  callEnded(event: CallEvent): void {
    const { tool, call, durationMs } = event;
    const ending = event.ending!;
    const level = "thrown" in ending ? failureLevelOf(tool) : successLevelOf(tool);
    if (!level) return;
    if ("thrown" in ending) {
      this.write(level, TOOL_FAILED, () => reportOf(Failure.of(ending.thrown).ofCall(event, true), event));
    } else {
      const details = { tool: call.name, fn: call.tool.name, durationMs, ...whereOf(event) };
      log(this.logger, level, details, "[bridge] tool completed");
    }
  }

  valueRefused(event: RefusalEvent): void {
    const { call, run, input, side } = event;
    this.write("error", `[bridge] invalid tool ${side}`, () => {
      const secrets = secretsOf(run, input);
      const issues = event.issues.map((issue) => ({ ...issue, message: secrets.hideIn(issue.message) }));
      return { tool: call.name, fn: call.tool.name, issues, ...whereOf(event) };
    });
  }

  override fieldFailed(event: FieldFailure): void {
    if (!event.failure.wasEmitted) super.fieldFailed(event);
  }
}

function successLevelOf({ bridge }: Tool): Level | undefined {
  const setting = bridge?.log;
  if (!setting) return undefined;
  if (setting === true || setting.execution === "info") return "info";
  return setting.execution === "debug" || setting.execution === true ? "debug" : undefined;
}

function failureLevelOf({ bridge }: Tool): Level | undefined {
  const setting = bridge?.log;
  const errors = setting && setting !== true ? setting.errors : setting;
  if (errors === false) return undefined;
  return errors === "warn" ? "warn" : "error";
}
