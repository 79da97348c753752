/** `encodeURIComponent`, which by itself throws on half a surrogate pair. */
export function percentEncode(text: string): string {
  // Most ids and names need nothing, and the test takes a fraction of the time.
  return /^[\w.-]*$/.test(text) ? text : encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\uFFFD"));
}
