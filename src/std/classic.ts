import { builtin, type Builtin } from "./builtin.js";
import { arr } from "./data/lists.js";
import { str } from "./data/strings.js";

/** Classic files may rely on a failure where the newer tools give `undefined`. */
function insisting<Output>(name: string, kind: "a string" | "an array", tool: Builtin<Output>): Builtin<Output> {
  return builtin((input) => {
    const fits = kind === "a string" ? typeof input.in === "string" : Array.isArray(input.in);
    if (!fits)
      throw new Error(`${name}: expected "in" to be ${kind}, but got ${input.in === null ? "null" : typeof input.in}`);
    return tool(input);
  });
}

/** The flat names of the classic dialect. */
export const classic = {
  upperCase: insisting("upperCase", "a string", str.toUpperCase),
  lowerCase: insisting("lowerCase", "a string", str.toLowerCase),
  findObject: insisting("findObject", "an array", arr.find),
  pickFirst: arr.first,
  toArray: arr.toArray,
};
