import { entryOf } from "../../support/collections.js";
import type { SessionOptions } from "../session.js";
import type { Logger } from "../calls/tool.js";
import type { Listener } from "./events.js";
import { CallLogListener } from "./logs.js";
import { SpanListener } from "./spans.js";
import { findTelemetry } from "./telemetry.js";
import { TraceListener } from "./traces.js";

const NOBODY: readonly Listener[] = [];

/** Kept for as long as the logger is, because it remembers the notices that it has given. */
const logListeners = new WeakMap<Logger, Listener>();

/** Those that the options ask for, and OpenTelemetry if an SDK is registered. */
export function listenersOf({
  logger,
  trace = "off",
  listeners = NOBODY,
  watcher,
}: SessionOptions): readonly Listener[] {
  const telemetry = findTelemetry();
  if (!logger && !telemetry && !watcher && trace === "off") return listeners;
  const all = watcher ? [...listeners, watcher] : [...listeners];
  if (trace !== "off") all.push(new TraceListener(trace === "full"));
  if (telemetry) all.push(new SpanListener(telemetry));
  if (Object(logger) === logger && logger) all.push(entryOf(logListeners, logger, () => new CallLogListener(logger)));
  return all;
}
