/** Highlighting. The wiring is split by the language's own lexer, so only the colours are decided here. */
import { json } from "@codemirror/lang-json";
import { yaml } from "@codemirror/lang-yaml";
import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { Source } from "../../src/language/source.js";
import { BEGINNING, tokenAfter, type Token } from "../../src/language/syntax/lexer.js";
import { TOP_LEVEL_KEYWORDS } from "../../src/language/syntax/recovery.js";
import type { TextName } from "../texts.js";

const LINE_KEYWORDS = new Set(["version", ...TOP_LEVEL_KEYWORDS, "with", "alias", "force", "on"]);
const INNER_KEYWORDS = /^(?:from|as|memoize|catch|throw|panic|continue|break|and|or|not)$/;
const GIVEN_NAMES = /^(?:input|output|context|parent|const)$/;
const LITERALS = /^(?:true|false|null)$/;
const GRAPHQL_KEYWORDS =
  /^(?:query|mutation|subscription|fragment|on|type|input|enum|union|interface|scalar|schema|extend|implements|directive)$/;
const languageData = { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } };

const wiring = StreamLanguage.define<{ line: Source; previous: Token }>({
  languageData,
  startState: () => ({ line: new Source(""), previous: BEGINNING }),
  token(stream, state) {
    if (stream.sol()) [state.line, state.previous] = [new Source(stream.string), BEGINNING];
    if (stream.eatSpace()) return null;
    if (stream.match(/^#.*/)) return "comment";
    const { previous } = state;
    state.previous = tokenAfter(previous, state.line);
    stream.pos = state.previous.end;
    return styleOf(state.previous, previous, stream);
  },
});

function styleOf({ kind, text }: Token, previous: Token, rest: StringStream): string | null {
  if (kind === "string" || kind === "path") return "string";
  if (kind === "number" || kind === "tag") return "number";
  if (kind === "sign") return /^(?:<-|=>|\?\?|\|\|)$/.test(text) ? "keyword" : null;
  if (kind !== "word") return null;
  if (rest.peek() === "(") return text === "throw" ? "keyword" : "typeName";
  if (rest.peek() === ":") return "propertyName";
  if (previous.text.endsWith(".") && previous.text !== "...") return null;
  if (INNER_KEYWORDS.test(text) || (previous === BEGINNING && LINE_KEYWORDS.has(text))) return "keyword";
  if (TOP_LEVEL_KEYWORDS.some((word) => word === previous.text)) return "typeName";
  return LITERALS.test(text) ? "atom" : GIVEN_NAMES.test(text) ? "propertyName" : null;
}

const graphql = StreamLanguage.define<{ isInBlockString: boolean }>({
  languageData,
  startState: () => ({ isInBlockString: false }),
  token(stream, state) {
    if (state.isInBlockString || stream.match('"""')) {
      state.isInBlockString = !stream.match(/^.*?(?<!\\)"""/);
      if (state.isInBlockString) stream.skipToEnd();
      return "string";
    }
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
    if (stream.match(/^-?\d[\d.eE+-]*/)) return "number";
    if (!stream.match(/^[$@]?\w+/)) return (stream.next(), null);
    const word = stream.current();
    if (stream.peek() === ":" || word.startsWith("$")) return "propertyName";
    if (GRAPHQL_KEYWORDS.test(word)) return "keyword";
    return LITERALS.test(word) ? "atom" : /^[A-Z@]/.test(word) ? "typeName" : null;
  },
});

export const LANGUAGES: Record<TextName, Extension> = {
  wiring,
  schema: graphql,
  mocks: yaml(),
  query: graphql,
  variables: json(),
  context: json(),
};
