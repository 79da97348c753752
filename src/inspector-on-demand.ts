import type { InspectorOptions } from "./tooling/inspector/server/options.js";
import type { YogaHooks } from "./tooling/inspector/server/yoga.js";

type Later<Hooks> = {
  [Name in keyof Hooks]: Hooks[Name] extends (event: infer Event) => infer Result
    ? (event: Event) => Promise<Awaited<Result>>
    : never;
};

/** The Yoga plugin of `bridgewire/inspector`, which this loads at the first request. */
export function useBridgeInspector(options?: InspectorOptions<Request>): Later<YogaHooks> {
  let loaded: Promise<YogaHooks> | undefined;
  const plugin = (): Promise<YogaHooks> =>
    (loaded ??= import("./inspector.js").then((inspector) => inspector.useBridgeInspector(options)));
  return {
    onRequest: async (event) => (await plugin()).onRequest(event),
    onResponse: async (event) => (await plugin()).onResponse(event),
    onExecute: async (event) => (await plugin()).onExecute(event),
    onSubscribe: async (event) => (await plugin()).onSubscribe(event),
    onExecutionResult: async (event) => (await plugin()).onExecutionResult(event),
  };
}
