import { originOf } from "../../language/document.js";
import type { FieldPath } from "../run.js";
import type { Located } from "./events.js";

/** Where something happened. What is not known is left out: outside GraphQL there is no `path`. */
export interface Where {
  /** The field in the GraphQL response. For a call, it is the bridged field whose run made the call. */
  path?: (string | number)[];
  /** The `filename` that the document was parsed with. */
  file?: string;
  line?: number;
  column?: number;
}

export function whereOf({ run, site, path }: Located): Where {
  const where: Where = {};
  if (path ?? run.fieldPath) where.path = path ? [...path] : stepsOf(run.fieldPath);
  if (!site) return where;
  const { document } = run.environment;
  const file = document && originOf(document, site.block).filename;
  if (file !== undefined) where.file = file;
  where.line = site.loc.startLine;
  where.column = site.loc.startColumn;
  return where;
}

function stepsOf(last: FieldPath | undefined): (string | number)[] {
  const steps: (string | number)[] = [];
  for (let step = last; step; step = step.prev) steps.push(step.key);
  return steps.reverse();
}
