import type { Call, Site } from "../../plan/plan.js";
import { CALL_DETAILS, detailsOf, type DetailedContext, type Exchange } from "../calls/call-details.js";
import type { Run } from "../run.js";
import type { Tool, ToolContext } from "../calls/tool.js";
import type { Caller, CallEvent } from "./events.js";

/** Tells the listeners about one call. It is made only if one of them listens to calls. */
export class ObservedCall implements CallEvent {
  readonly startedAt = performance.now();
  durationMs = 0;
  ending: CallEvent["ending"] = undefined;
  readonly exchanges: Exchange[] = [];

  constructor(
    readonly tool: Tool,
    readonly call: Call,
    readonly input: unknown,
    readonly run: Run,
    readonly site: Site,
    readonly callers: readonly Caller[],
  ) {}

  invoke(context: ToolContext): unknown {
    const { tool, input } = this;
    const { listeners } = this.run.session;
    const wantsExchanges = tool.bridge?.requestOf && listeners.some((listener) => listener.wantsExchanges);
    let invoke = (): unknown => tool(input, wantsExchanges ? this.collectingExchanges(context) : context);
    for (const listener of listeners) {
      listener.callStarted?.(this);
      if (listener.aroundCall) invoke = listener.aroundCall.bind(listener, this, invoke);
    }
    return invoke();
  }

  end(ending: NonNullable<CallEvent["ending"]>): void {
    this.durationMs = performance.now() - this.startedAt;
    this.ending = ending;
    for (const listener of this.run.session.listeners) listener.callEnded?.(this);
  }

  private collectingExchanges(context: ToolContext): ToolContext & DetailedContext {
    const onExchange = (exchange: Exchange): void => void this.exchanges.push(exchange);
    return { ...context, [CALL_DETAILS]: { ...detailsOf(context), onExchange } };
  }
}
