import { builtin, type Builtin } from "../builtin.js";
import { TEXT } from "../http/rules.js";
import { dataTool } from "./data-tool.js";

/** Nothing is converted: whatever is not a string gives `undefined`. */
function onText<Output>(transform: (text: string) => Output): Builtin<Output | undefined> {
  return builtin(({ in: text }) => (typeof text === "string" ? transform(text) : undefined));
}

export const str = {
  toUpperCase: onText((text) => text.toUpperCase()),
  toLowerCase: onText((text) => text.toLowerCase()),
  trim: onText((text) => text.trim()),
  length: onText((text) => text.length),
  split: dataTool(
    { name: "str.split", rules: { in: TEXT, separator: TEXT }, required: ["separator"] },
    // `split("")` would cut an emoji in half.
    ({ in: text, separator }: Record<"in" | "separator", string>) =>
      separator ? text.split(separator) : Array.from(text),
  ),
  replace: dataTool(
    { name: "str.replace", rules: { in: TEXT, find: TEXT, by: TEXT }, required: ["find", "by"] },
    // A function, since "$&" in a string would stand for the match.
    ({ in: text, find, by }: Record<"in" | "find" | "by", string>) => text.replaceAll(find, () => by),
  ),
};
