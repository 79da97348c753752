const MAX_ITEMS = 100;
const MAX_CHARACTERS = 1024;
const MAX_DEPTH = 5;

/** A copy of a tool's input that is small enough to keep in a trace. */
export function boundedCopy(value: unknown, depth = 0): unknown {
  if (typeof value === "string" && value.length > MAX_CHARACTERS) {
    return `${value.slice(0, MAX_CHARACTERS)}... (${value.length} chars)`;
  }
  if (typeof value !== "object" || value === null) return value;
  if (depth >= MAX_DEPTH) return "[depth limit]";
  if (value instanceof Date) return new Date(value);
  if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
  if (!Array.isArray(value)) {
    return Object.fromEntries(Object.keys(value).map((key) => [key, copyOfMember(value, key, depth + 1)]));
  }
  const items = value.slice(0, MAX_ITEMS).map((item) => boundedCopy(item, depth + 1));
  return value.length > MAX_ITEMS ? [...items, `... (${value.length} items)`] : items;
}

/** Tracing a call must not fail it. */
function copyOfMember(object: object, key: string, depth: number): unknown {
  try {
    return boundedCopy((object as Record<string, unknown>)[key], depth);
  } catch {
    return "[unreadable]";
  }
}
