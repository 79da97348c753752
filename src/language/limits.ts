export const MAX_TEXT_BYTES = 8 * 1024 * 1024;

/** Every later stage recurses over the tree, and relies on this bound to stay within the stack. */
export const MAX_NESTING = 200;

export const TOO_DEEP = `Nesting deeper than the limit of ${MAX_NESTING} levels`;

/** Past this many problems a file is not worth reading further. */
export const MAX_PROBLEMS = 100;

export function isTooLarge(text: string): boolean {
  // A UTF-16 unit takes one to three bytes, so most texts are settled without encoding them.
  if (text.length * 3 <= MAX_TEXT_BYTES) return false;
  return text.length > MAX_TEXT_BYTES || new TextEncoder().encode(text).length > MAX_TEXT_BYTES;
}
