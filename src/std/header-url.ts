const HIGH_BYTES = /[\x80-\xff]+/g;

/**
 * A URL that a header holds. `Headers` gives one character for each byte, so `/café`, sent in raw UTF-8, reads as
 * `/cafÃ©` and would be encoded twice. Bytes that are not UTF-8 stay as they are.
 */
export function urlInHeader(text: string): string {
  return text.replace(HIGH_BYTES, (run) => {
    const bytes = Uint8Array.from(run, (character) => character.charCodeAt(0));
    const decoded = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
    return decoded.includes("\uFFFD") ? run : decoded;
  });
}
