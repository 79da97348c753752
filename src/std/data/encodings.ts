/** The tools that turn a value into text of some format, and back. */
import { messageOf } from "../../runtime/errors.js";
import { parseJson } from "../http/reply/json.js";
import { jsonOf } from "../http/request/values.js";
import { TEXT } from "../http/rules.js";
import { bytesFromBase64, textFromBase64, textToBase64 } from "./base64.js";
import { dataTool, type DataTool } from "./data-tool.js";

/** `convert` gives `undefined` for a text that is not in the `format`. */
function converting<Output>(name: string, convert: (text: string) => Output, format = "text"): DataTool<Output> {
  return dataTool({ name, rules: { in: TEXT } }, (input: { in: string }) => {
    const result = convert(input.in);
    if (result === undefined) throw new Error(`${name}: "in" is not ${format}`);
    return result;
  });
}

/** The parser's own message is dropped, because it quotes the text. */
function parse(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

function stringify(input: { in: unknown }): string {
  try {
    return jsonOf(input.in, "in");
  } catch (error) {
    const problem = error instanceof RangeError ? '"in" holds itself, or is nested too deeply' : messageOf(error);
    // With no cause, since the writer's error is marked as an upstream's failure.
    // eslint-disable-next-line preserve-caught-error
    throw new Error(`json.stringify: ${problem.replace(/^httpCall: /, "")}`);
  }
}

function fromBase64(input: { in: string; name?: string | null; type?: string | null }): File {
  const bytes = bytesFromBase64(input.in);
  if (!bytes) throw new Error('file.fromBase64: "in" is not base64');
  return new File([bytes], input.name ?? "file", { type: input.type ?? "" });
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&apos;" };

export const json = {
  parse: converting("json.parse", parse, "JSON"),
  stringify: dataTool({ name: "json.stringify", rules: { in: ["any value", () => true] } }, stringify),
};

export const base64 = {
  encode: converting("base64.encode", textToBase64),
  decode: converting("base64.decode", textFromBase64, "the base64 of UTF-8 text"),
};

export const xml = {
  escape: converting("xml.escape", (text) => text.replace(/[&<>"']/g, (character) => ENTITIES[character]!)),
};

export const file = {
  fromBase64: dataTool({ name: "file.fromBase64", rules: { in: TEXT, name: TEXT, type: TEXT } }, fromBase64),
};
