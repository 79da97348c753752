/** All that generated code calls. A module built ahead of time carries a bundled copy. */
export { calling } from "../runtime/calls.js";
export { detach } from "../runtime/detached.js";
export { argument, entering } from "../runtime/frames.js";
export { Failure, Halt, isAbsorbable, Signal } from "../runtime/halt.js";
export { listing, mapRows } from "../runtime/lists.js";
export { longChain, sideBySide } from "../runtime/many-parts.js";
export { finishObject } from "../runtime/objects.js";
export { afterForces, calculate, compare, firstAnswer } from "../runtime/operators.js";
export { followParent } from "../runtime/parent.js";
export { follow, followAfresh, isOrdinary } from "../runtime/paths.js";
export { Pending } from "../runtime/pending.js";
export { outwards } from "../runtime/run.js";
export { read } from "../runtime/slots.js";
export { interpolate, isText } from "../runtime/templates.js";
export { aheadOfTime } from "./ahead-of-time.js";
