/** The only way by which a name or a string from a `.bridge` file enters generated code. */

/** JavaScript that gives a fresh copy of JSON data. */
export function literal(value: unknown): string {
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  return objectLiteral(Object.entries(value).map(([key, member]) => [key, literal(member)]));
}

/** An object of the given keys, each with the code of its value. */
export function objectLiteral(members: readonly (readonly [key: string, code: string])[]): string {
  return members.length === 0 ? "{}" : `{ ${members.map(([key, code]) => `${keyLiteral(key)}: ${code}`).join(", ")} }`;
}

/** One step of a path. */
export function step(key: string, isOptional: boolean): string {
  if (isPlainWord(key)) return `${isOptional ? "?." : "."}${key}`;
  return `${isOptional ? "?." : ""}[${stringLiteral(key)}]`;
}

function keyLiteral(key: string): string {
  // Only as a computed key is this one data.
  if (key === "__proto__") return `[${stringLiteral(key)}]`;
  return isPlainWord(key) ? key : stringLiteral(key);
}

function isPlainWord(key: string): boolean {
  return /^[A-Za-z_]\w*$/.test(key);
}

/** Also escapes what would end a line for older tools, or the script element that the code may be put in. */
function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(
    /[\u2028\u2029]|<(?=[/!])/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
