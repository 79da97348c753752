/** A request as a command for a POSIX shell. Whatever the request holds stays text, to the shell and to curl. */
import type { RequestRecord } from "../record.js";

/** A terminal would act on these when they are pasted, even between quotes, or would show the text in another order. */
const CONTROL_CHARACTER = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

export function curlOf({
  method,
  url,
  headers,
  body,
}: Pick<RequestRecord, "method" | "url" | "headers" | "body">): string {
  // Without `--globoff`, curl would make many requests of a URL with `[1-9]` or `{a,b}`.
  const lines = [`curl --globoff${methodOption(method, body !== undefined)} --url ${word(url)}`];
  for (const [name, value] of headers) {
    // To curl, a name that starts with `@` is a file to read, and `name:` with no value removes the header.
    if (HEADER_NAME.test(name)) lines.push(`--header ${word(value === "" ? `${name};` : `${name}: ${value}`)}`);
  }
  if (body?.lacks)
    return `# Put the body in a file named body.bin: it is not all here.\n${join([...lines, "--data-binary @body.bin"])}`;
  if (!body) return join(lines);
  // `--data-raw` reads no file for a body that starts with `@`. No argument can hold a NUL, so that goes through a pipe.
  if (!CONTROL_CHARACTER.test(body.text)) return join([...lines, `--data-raw ${quoted(body.text)}`]);
  return `${printing(body.text)} | ${join([...lines, "--data-binary @-"])}`;
}

const join = (lines: string[]): string => lines.join(" \\\n  ");

function methodOption(method: string, hasBody: boolean): string {
  if (method === "GET" && !hasBody) return "";
  return method === "HEAD" ? " --head" : ` --request ${/^[A-Z]+$/.test(method) ? method : word(method)}`;
}

function word(text: string): string {
  return CONTROL_CHARACTER.test(text) ? `"$(${printing(text)})"` : quoted(text);
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command that prints the text, with each control character written as the octal numbers of its bytes. */
function printing(text: string): string {
  const octal = (character: string): string =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\0${byte.toString(8).padStart(3, "0")}`).join("");
  return `printf '%b' ${quoted(text.replaceAll("\\", "\\\\").replace(new RegExp(CONTROL_CHARACTER, "gu"), octal))}`;
}
