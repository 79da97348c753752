import { isJson } from "./json.js";

const ESCAPE = /\\(?:u[\da-fA-F]{4}|.)/gs;
const JSON_ESCAPE = /^\\(?:["\\/bfnrt]|u....)$/;

/** A string that spans lines means the same whether its file was saved with LF or CRLF. Other returns are content. */
export function normalizeLineBreaks(raw: string): string {
  return raw.replace(/(?<!\r)\r\n/g, "\n");
}

/** Decodes JSON's escapes, and in a template `\{` and `\}`. Any other escape stays as written. */
export function decodeEscapes(raw: string, inTemplate = false): string {
  return normalizeLineBreaks(raw).replace(ESCAPE, (escape) => {
    if (JSON_ESCAPE.test(escape)) return JSON.parse(`"${escape}"`) as string;
    return inTemplate && (escape === "\\{" || escape === "\\}") ? escape.slice(1) : escape;
  });
}

/** The JSON that a word, a path or the raw text of a string means after `=`: converted only if nothing is lost. */
export function constantJson(raw: string): string {
  const isNumber = Number.isFinite(Number(raw)) && String(Number(raw)) === raw;
  const isStructure = /^[[{]/.test(raw) && /[\]}]$/.test(raw) && isJson(raw);
  const isWord = raw === "true" || raw === "false" || raw === "null";
  return isNumber || isStructure || isWord ? raw : JSON.stringify(decodeEscapes(raw));
}

/** How deeply brackets nest in JSON that stood inside a string, and so can hold no string of its own. */
export function bracketDepth(json: string): number {
  let deepest = 0;
  let depth = 0;
  if (json.startsWith('"')) return 0;
  for (const character of json) {
    if (character === "[" || character === "{") deepest = Math.max(deepest, ++depth);
    else if (character === "]" || character === "}") depth--;
  }
  return deepest;
}
