/** Texts for the tests of the parser and the printers, and ways to compare and disturb them. */
import { executeBridge } from "bridgewire";
import { conformanceSuites } from "../conformance/cases.js";
import { randomProgram } from "../support/programs.js";
import { seeded } from "../support/random.js";

const hasHeader = (text) => /^(?:\s|#.*)*version\b/i.test(text);
const suites = conformanceSuites();

export const validSuites = suites.filter((suite) => !suite.rejects && hasHeader(suite.bridge));
export const classicSuites = suites.filter((suite) => !suite.rejects && !hasHeader(suite.bridge));
export const rejectedSuites = suites.filter((suite) => suite.rejects);

export function randomPrograms(count, options) {
  return Array.from({ length: count }, (_, seed) => ({ seed, ...randomProgram(seeded(seed), options) }));
}

/** What a run of a random program gives and calls, with `document` as its text. */
export async function outcomeOf(document, { operation, input, context, makeTools }) {
  const { tools, calls } = makeTools();
  const outcome = await executeBridge({ document, operation, input, context, tools }).then(
    ({ data }) => ({ data }),
    ({ name, message }) => ({ error: `${name}: ${message}` }),
  );
  return { ...outcome, calls: [...calls] };
}

const STRING = String.raw`"(?:\\[^]|[^"\\])*"`;
const COMMENT = String.raw`#[^\r\n]*`;
const PATH_OR_TAG = String.raw`=\s*/[\w./-]*|@[\d.x]+`;
const SIGN = String.raw`\.\.\.|\?\.|\.(?!\d)|[{}[\](),:]`;
const OTHER = String.raw`(?:(?!\?\.|=\s*/)[^\s"#{}[\](),:@.]|\.\d)+`;
/** Coarser than the lexer, which is enough to find places between tokens. */
const CHUNK = new RegExp([STRING, COMMENT, "\\s+", PATH_OR_TAG, SIGN, OTHER].join("|"), "g");
const STARTS_MEMBER = new RegExp(String.raw`^(?:\.\.\.(?!\s*<-)|(?:${STRING}|[^\s"])+?:)`);

export function commentsOf(text) {
  const found = text.match(new RegExp(`${STRING}|${COMMENT}`, "g")) ?? [];
  return found.filter((piece) => piece.startsWith("#")).map((comment) => comment.trimEnd());
}

/** The same program, with random comments, spaces and line breaks between its tokens. */
export function scatter(text, random) {
  let count = 0;
  const space = () => random.pick([" ", "   ", "\t", "\u00a0"]);
  const lineEnd = () => random.pick(["\n", "\n", "\r\n", "\r", "\n\n\n"]) + random.pick(["", space(), "      "]);
  const comment = () => `#${random.pick(["", " note", ' "open', " { .a <- ", "## é "])}${count++}${lineEnd()}`;
  const gap = () => random.some(1, 2, () => random.pick([space, lineEnd, comment])()).join("");

  const chunks = text.match(CHUNK);
  const disturbed = chunks.map((chunk, index) => {
    const [before = "", next = ""] = [chunks[index - 1], chunks[index + 1]];
    // Whether a line break stands before a dot decides what the dot means, and a comment needs its line break.
    // So does one before the bracket of a call, and one before a member may stand for its comma.
    const mayPart = chunk.includes("\n") && STARTS_MEMBER.test(chunks.slice(index + 1, index + 9).join(""));
    const isFixed =
      mayPart || next === "(" || next === "." || next === "?." || chunk.startsWith("#") || before.startsWith("#");
    if (isFixed || !random.chance(0.2)) return chunk;
    return /^\s/.test(chunk) ? random.pick([" ", gap()]) : chunk + gap();
  });
  return (random.chance(0.3) ? gap() : "") + disturbed.join("") + (random.chance(0.3) ? "\n# the end" : "");
}
