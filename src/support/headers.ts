/** A Fetch `Headers` object, or a ponyfill of one such as Yoga's. */
export function isHeaders(value: object): value is Headers {
  const candidate = value as Partial<Record<"get" | "append" | "getAll" | typeof Symbol.toStringTag, unknown>>;
  if (typeof candidate.get !== "function" || typeof candidate.append !== "function") return false;
  // `URLSearchParams` and `FormData` have the same methods and `getAll`, but so do some platforms' `Headers`.
  return candidate.getAll === undefined || candidate[Symbol.toStringTag] === "Headers";
}

const METHODS = [
  "append",
  "delete",
  "entries",
  "forEach",
  "get",
  "getAll",
  "getSetCookie",
  "has",
  "keys",
  "set",
  "values",
];

/** Whether plain property access on a `Headers` object would give a method for this key, and not the header. */
export function isHeadersMethod(key: string): boolean {
  return METHODS.includes(key) || key in Object.prototype;
}
