import { parseBridge } from "bridgewire";

/** A file whose one bridge holds these lines, the first of them on line 5. */
export function fileWith(...lines) {
  const body = ["with input as i", "with output as o", ...lines].map((line) => `  ${line}\n`);
  return `version 1.5\nbridge Query.q {\n${body.join("")}}\n`;
}

export function messageOf(text, options) {
  try {
    parseBridge(text, options);
  } catch (error) {
    return error.message;
  }
  return undefined;
}

/** The blocks of a text without their places in it. */
export function treeOf(text) {
  return JSON.stringify(parseBridge(text).instructions, (key, value) => (key === "loc" ? undefined : value));
}
