import { refuse } from "../http/errors.js";
import type { RestInput } from "../rest/input.js";
import type { Page, PageRequest } from "../rest/pages.js";

/** Gives null for a status in `nullOn`, and if a `required` member is missing. */
export type FetchPage = (request: PageRequest) => Promise<Page | null>;

/** The result of a call that has `connection` or `all`. */
export const paged: (input: RestInput, fetchPage: FetchPage) => Promise<unknown> = () =>
  refuse('"connection" and "all" are not supported');
