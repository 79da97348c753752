import { setTimeout as wait } from "node:timers/promises";
import type { BatchToolFn, ScalarToolFn, ToolContext, ToolMetadata } from "../runtime/calls/tool.js";
import { isPlainObject } from "./compare.js";

type Input = Record<string, unknown> | null | undefined;

function echo(input: Input): unknown {
  const error = input?._error as string | Error | undefined;
  if (error) throw error instanceof Error ? error : new Error(error);
  return withoutInstructions(input);
}

async function echoLater(input: Input, context?: ToolContext): Promise<unknown> {
  if (input?._delay) await wait(Number(input._delay), undefined, { signal: context?.signal });
  return echo(input);
}

function echoEach(inputs: Input[], context?: ToolContext): Promise<unknown[]> {
  return Promise.all(inputs.map((input) => echoLater(input, context).catch((error: unknown) => error)));
}

function withoutInstructions(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutInstructions);
  if (!isPlainObject(value)) return value;
  const kept = Object.entries(value).filter(([key]) => !key.startsWith("_"));
  return Object.fromEntries(kept.map(([key, member]) => [key, withoutInstructions(member)]));
}

function echoAtOnce(bridge: ToolMetadata): ScalarToolFn {
  return Object.assign((input: Input) => echo(input), { bridge });
}

interface Multitools {
  multitool: ScalarToolFn;
  async: { multitool: ScalarToolFn };
  sync: { multitool: ScalarToolFn };
  cheap: { multitool: ScalarToolFn };
  batch: { multitool: BatchToolFn };
}

/** Tools that echo their input, so that a scenario's `input` decides what each call gives, and whether it fails. */
export const tools: { test: Multitools } = {
  test: {
    multitool: (input, context) => ((input as Input)?._delay ? echoLater(input, context) : echo(input)),
    async: { multitool: echoLater },
    sync: { multitool: echoAtOnce({ sync: true }) },
    cheap: { multitool: echoAtOnce({ sync: true, cost: 0 }) },
    batch: { multitool: Object.assign(echoEach, { bridge: { batch: true } }) },
  },
};
