/** The standalone engines, and what their shared tests are written with. */
import { executeBridge, parseBridge } from "bridgewire";
import { executeBridge as executeCompiled } from "bridgewire/compiler";
import { vi } from "vitest";

/** `blocks` is a file without its header. The helpers run its `Query.q`, with further options of `executeBridge`. */
function engine(name, execute) {
  const run = (blocks, options) => execute({ document: documentOf(blocks), operation: "Query.q", ...options });
  return {
    name,
    execute,
    run,
    dataOf: async (blocks, options) => (await run(blocks, options)).data,
    errorOf: (blocks, options) => rejectionOf(run(blocks, options)),
  };
}

export const engines = [engine("interpreter", executeBridge), engine("compiler", executeCompiled)];

export const documentOf = (blocks, options) => parseBridge(`version 1.5\n${blocks}`, options);

/** `Query.q`, with its input as `i` and its output as `o`. */
export const query = (body) => `bridge Query.q {\n  with input as i\n  with output as o\n${body}\n}\n`;

/** A define, with its input as `i` and its output as `o`. */
export const define = (name, body) => `define ${name} {\n  with input as i\n  with output as o\n${body}\n}\n`;

export const rejectionOf = (promise) =>
  promise.then(
    ({ data }) => Promise.reject(new Error(`Expected a failure, but got ${JSON.stringify(data)}`)),
    (error) => error,
  );

/** A tool that records its calls. `bridge` is its metadata. */
export const spy = (answer = async (input) => input, bridge = undefined) => Object.assign(vi.fn(answer), { bridge });

export const inputsOf = (tool) => tool.mock.calls.map(([input]) => input);

export const echo = async (input) => input;

export const broken = async () => {
  throw new Error("out of order");
};

export const stalled = () => new Promise(() => {});

/** A tool whose result the test decides, with `open(result)` or `fail(error)`. */
export function gate(bridge) {
  const controls = {};
  const promise = new Promise((open, fail) => Object.assign(controls, { open, fail }));
  return Object.assign(
    spy(() => promise, bridge),
    controls,
  );
}

/** Lets everything run that waits for no timer and no I/O. */
export const nextTurn = () => new Promise((resume) => setImmediate(resume));
