import { execute as executeOnGraphqlJs, isSchema } from "graphql";
import type { ExecutionArgs, ExecutionResult, GraphQLSchema } from "graphql";
import { watcherOf } from "../operation/watchers.js";
import { GRAPHQL_JS, YOGA, type Habits } from "./hosts.js";
import { Operations } from "./operations.js";

type Result = ExecutionResult | Promise<ExecutionResult>;
type HostExecute = (args: ExecutionArgs) => unknown;

/** A script or a test may run each query only once, and should still run the code that a server would. */
const COMPILED_AT_FIRST_SIGHT = 32;

const executeCompiled = executorOf(GRAPHQL_JS, COMPILED_AT_FIRST_SIGHT);

/**
 * graphql-js's `execute`, with each operation compiled together with the wires that it selects.
 * It knows an operation by its `document` object, so parse each query once.
 */
export function execute(args: ExecutionArgs): Result {
  return executeCompiled(args) ?? executeOnGraphqlJs(args);
}

/** Yoga's own type is written out as far as we use it, so that Yoga need not be installed. */
interface YogaPlugin {
  onExecute(event: { executeFn: HostExecute; setExecuteFn: (execute: HostExecute) => void }): void;
}

/**
 * A Yoga plugin that compiles the operations which come again. List it before any plugin that wraps the executor.
 *
 * @example
 * createYoga({ schema, plugins: [useBridgeExecutor()] });
 */
export function useBridgeExecutor(): YogaPlugin {
  const executeForYoga = executorOf(YOGA, 0);
  return {
    onExecute({ executeFn, setExecuteFn }) {
      // Any other function is an earlier plugin's, which may check or cache something, and must not be skipped.
      if (executeFn.name === "normalizedExecutor") setExecuteFn((args) => executeForYoga(args) ?? executeFn(args));
    },
  };
}

/** The function gives `undefined` for a request that it leaves to the host. */
function executorOf(habits: Habits, atFirstSight: number): (args: ExecutionArgs) => Result | undefined {
  const bySchema = new WeakMap<GraphQLSchema, Operations>();
  return (args) => {
    // Generated code evaluates wires in place, where a watcher would not see them.
    if (watcherOf(args.contextValue)) return undefined;
    const { schema } = args;
    let operations = bySchema.get(schema);
    if (!operations) {
      if (!isSchema(schema) || !mayGenerateCode()) return undefined;
      bySchema.set(schema, (operations = new Operations(schema, habits, atFirstSight)));
    }
    return operations.executionOf(args)?.run();
  };
}

let isAllowed: boolean | undefined;

function mayGenerateCode(): boolean {
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- Trying is the only way to find out.
    return (isAllowed ??= typeof new Function("") === "function");
  } catch {
    return (isAllowed = false);
  }
}
