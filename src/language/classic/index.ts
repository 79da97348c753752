/** The way into the classic dialect. Only `bridgewire migrate` goes past it, so that applications don't load migrate.ts. */
export { classicError, isClassic } from "./dialect.js";
export { findUnwritable } from "./migration/unwritable.js";
export { printableBlocks } from "./printing/blocks.js";
export { formatClassic } from "./printing/format.js";
export { asList, readClassic } from "./read.js";
