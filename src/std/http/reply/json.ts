/**
 * 2^53 has 16 digits. Nearly every reply fails this test, which is all that it pays. With half of them written out, V8
 * skips through the text instead of trying each place, and is eight times as fast as with `\d{16}`.
 */
const LONG_RUN = /\d\d\d\d\d\d\d\d\d{8}/;
/** Spares the long fractions of floats, and ids that are strings already. */
const LONG_NUMBER = /(?:^|[\s:,[])-?\d{16}/;
const ESCAPE_QUOTE_OR_LONG_INTEGER = /\\.|"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

const LARGEST_EXACT = String(2 ** 53);

/** `JSON.parse`, but an integer beyond 2^53 becomes a string of its digits. */
export function parseJson(text: string): unknown {
  if (!LONG_RUN.test(text) || !LONG_NUMBER.test(text)) return JSON.parse(text);
  // First as it came, so that adding quotes can never make bad JSON good. To keep that value would double the heap.
  JSON.parse(text);
  let isInString = false;
  const quoted = text.replace(ESCAPE_QUOTE_OR_LONG_INTEGER, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || !isBeyondExact(token.replace("-", "")) ? token : `"${token}"`;
  });
  return JSON.parse(quoted);
}

function isBeyondExact(digits: string): boolean {
  return digits.length === LARGEST_EXACT.length ? digits > LARGEST_EXACT : digits.length > LARGEST_EXACT.length;
}
