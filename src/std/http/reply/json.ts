/** 2^53 has 16 digits. */
const LONG_RUN = 16;
/** Spares the long fractions of floats, and ids that are strings already. */
const LONG_NUMBER = /(?:^|[\s:,[])-?\d{16}/;
const ESCAPE_QUOTE_OR_LONG_INTEGER = /\\.|"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

const LARGEST_EXACT = String(2 ** 53);

/** `JSON.parse`, but an integer beyond 2^53 becomes a string of its digits. */
export function parseJson(text: string): unknown {
  if (!hasLongRun(text) || !LONG_NUMBER.test(text)) return JSON.parse(text);
  // First as it came, so that adding quotes can never make bad JSON good. To keep that value would double the heap.
  JSON.parse(text);
  let isInString = false;
  const quoted = text.replace(ESCAPE_QUOTE_OR_LONG_INTEGER, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || !isBeyondExact(token.replace("-", "")) ? token : `"${token}"`;
  });
  return JSON.parse(quoted);
}

/** Nearly every reply fails this test, which is all that it pays. It looks at every 16th character, so it misses no run. */
function hasLongRun(text: string): boolean {
  for (let at = LONG_RUN - 1; at < text.length; at += LONG_RUN) {
    let digits = 0;
    while (digits < LONG_RUN && isDigit(text.charCodeAt(at - digits))) digits++;
    if (digits === LONG_RUN) return true;
    // The next run starts after the character that has ended this one.
    at -= digits;
  }
  return false;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isBeyondExact(digits: string): boolean {
  return digits.length === LARGEST_EXACT.length ? digits > LARGEST_EXACT : digits.length > LARGEST_EXACT.length;
}
