/** The `reply` of `std.rest`: a body is read in the format that the wiring states, and nothing is guessed. */
import type { ReplyFormat } from "../front.js";
import { base64, utf8 } from "./bytes.js";
import type { ReplyContent } from "./content.js";
import { parseJson } from "./json.js";

/** `fail` is told what is wrong. The parser's own error is left out, since its message quotes the body. */
export function readAs(format: ReplyFormat, content: ReplyContent, fail: (message: string) => never): unknown {
  const { text, isBase64 } = content;
  if (format === "none") return true;
  if (format === "base64") return isBase64 ? text : (content.base64 ?? base64(utf8(text)));
  if (format === "json") {
    if (text === "") return null;
    return parsed(isBase64 ? "" : text, () =>
      fail(`The upstream's reply is not JSON. If it should not be, set "reply".`),
    );
  }
  const whole = isBase64 ? new TextDecoder().decode(Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0))) : text;
  if (format === "text") return whole;
  return whole.split("\n").flatMap((line, index) => {
    if (line.trim() === "") return [];
    return [parsed(line, () => fail(`Line ${index + 1} of the upstream's reply is not JSON`))];
  });
}

function parsed(text: string, fail: () => never): unknown {
  try {
    return parseJson(text);
  } catch {
    return fail();
  }
}
