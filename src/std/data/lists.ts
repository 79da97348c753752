import { builtin, type Input } from "../builtin.js";

/** Whether an element has the value of every input key but `in`. */
function matcherOf(input: Input): (element: unknown) => boolean {
  const wanted = Object.entries(input).filter(([key]) => key !== "in");
  return (element) =>
    typeof element === "object" &&
    element !== null &&
    wanted.every(([key, value]) => (element as Input)[key] === value);
}

function listIn(input: Input): unknown[] | undefined {
  return Array.isArray(input.in) ? input.in : undefined;
}

function first(input: Input): unknown {
  const list = listIn(input);
  if (input.strict === true || input.strict === "true") {
    if (!list?.length) throw new Error("pickFirst: expected a non-empty array");
    if (list.length > 1) throw new Error(`pickFirst: expected exactly one element but got ${list.length}`);
  }
  return list?.[0];
}

export const arr = {
  filter: builtin((input) => listIn(input)?.filter(matcherOf(input))),
  find: builtin((input) => listIn(input)?.find(matcherOf(input))),
  first: builtin(first),
  toArray: builtin((input) => listIn(input) ?? [input.in]),
};
