import { audit } from "./audit.js";
import { classic } from "./classic.js";
import { arr } from "./lists.js";
import { str } from "./strings.js";

/** The standard library. Each tool can also be called directly. */
export const std = { str, arr, audit, ...classic };

/** The tools that every run has unless the caller replaces them. */
export const builtinTools = { std };
