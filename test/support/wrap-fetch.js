/** Replaces the global `fetch` with one that only passes its calls on, as a tracer does. */
const { fetch } = globalThis;
globalThis.fetch = (...call) => fetch(...call);
