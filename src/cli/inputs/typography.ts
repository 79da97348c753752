/** What word processors, chat programs and web pages do to code that is copied from them. */

const STRING_COMMENT_OR_ODD_SPACE = /"""[^]*?(?<!\\)"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|#.*|(?! )[\p{Zs}\uFEFF]/gu;

/** Turns no-break spaces between tokens, and in the indentation of block strings, into plain ones. */
export function withPlainSpaces(text: string): string {
  if (!/(?! )[\p{Zs}\uFEFF]/u.test(text)) return text;
  return text.replace(STRING_COMMENT_OR_ODD_SPACE, (part) => {
    if (part.startsWith('"""')) return part.replace(/^\p{Zs}+/gmu, (indent) => " ".repeat(indent.length));
    return /^["#]/.test(part) ? part : " ";
  });
}

/** Advice for a syntax error on this line, or `""`. */
export function curlyQuoteHint(line: string): string {
  const quote = /[“”„‘’«»]/.exec(line.replace(/"[^"]*"/g, ""))?.[0];
  return quote ? `${quote} is a curly quote, as word processors write; use a straight one (").` : "";
}

/** The offsets of curly quotes that open a value or a source, outside the strings and comments of a classic file. */
export function curlyOpenings(text: string): number[] {
  const parts = text.matchAll(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|(?<=^|\s)#.*|(?:=|<-!?|\|\||\?\?)[^\S\n]*([“”„‘’«»])/gm);
  return [...parts].flatMap((part) => (part[1] ? part.index + part[0].length - 1 : []));
}
