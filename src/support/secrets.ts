/** What counts as a credential. A harmless value that is hidden costs less than a secret that is shown. */

export const REDACTED = "[redacted]";

const SECRET_ANYWHERE = /token|secret|passw(?:or)?d|passphrase|cookie|authori[sz]ation|credential|signature/i;
/** These are also parts of everyday words, such as `keyword`, `author` and `design`. */
const SECRET_WORD = /^(?:[a-z]*keys?|auth|jwt|pwd|sig)$/i;

export function namesSecret(name: string): boolean {
  return SECRET_ANYWHERE.test(name) || wordsOf(name).some((word) => SECRET_WORD.test(word));
}

export function namesHeaders(name: string): boolean {
  return /headers/i.test(name);
}

function wordsOf(name: string): string[] {
  return name.replace(/%[\da-f]{2}/gi, " ").split(/[^A-Za-z]+|(?<=[a-z])(?=[A-Z])/);
}

const USER_INFO = /(?<=:\/\/)[^\s/?#]+(?=@)/g;
const BEARER = /(?<=\bBearer )[\w.~+/=-]+/g;
/** `name=` in a URL or a form, or `"name":` in JSON. */
const NAME = /(?<![\w.%[\]-])([\w.%[\]-]+)(?:=|" ?: ?)/g;
const VALUE = /"(?:[^"\\]|\\.)*"?|[^\s&#"]+/y;

/** The text without the credentials that its form gives away. `found` is told each of them. */
export function redactText(text: string, found: (secret: string) => void): string {
  const hide = (secret: string): string => {
    found(secret);
    return REDACTED;
  };
  return redactNamedValues(text.replace(USER_INFO, hide).replace(BEARER, hide), hide);
}

function redactNamedValues(text: string, hide: (secret: string) => string): string {
  let redacted = "";
  let copied = 0;
  for (const { 0: head, 1: name, index } of text.matchAll(NAME)) {
    if (index < copied || !namesSecret(name!)) continue;
    const start = (VALUE.lastIndex = index + head.length);
    const value = VALUE.exec(text)?.[0];
    if (value === undefined) continue;
    const quote = value.startsWith('"') ? '"' : "";
    redacted += text.slice(copied, start) + quote + hide(value.replace(/^"|"$/g, "")) + quote;
    copied = start + value.length;
  }
  return redacted + text.slice(copied);
}
