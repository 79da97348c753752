import { builtin, type Builtin } from "../builtin.js";

/** Nothing is converted: whatever is not a string gives `undefined`. */
function onText<Output>(transform: (text: string) => Output): Builtin<Output | undefined> {
  return builtin(({ in: text }) => (typeof text === "string" ? transform(text) : undefined));
}

export const str = {
  toUpperCase: onText((text) => text.toUpperCase()),
  toLowerCase: onText((text) => text.toLowerCase()),
  trim: onText((text) => text.trim()),
  length: onText((text) => text.length),
};
