export function milliseconds(ms: number): string {
  if (ms >= 1000) return `${(ms / 1000).toFixed(2)} s`;
  return `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(" ");
}

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
const DEEPEST_INDENT = 20;

/** Lays JSON out without reading its values, which would round a long number. Other text stays as it is. */
export function indented(text: string): string {
  try {
    JSON.parse(text.replace(/(?<=[:,[]\s?)\[redacted\]/g, "0"));
  } catch {
    return text;
  }
  let depth = 0;
  const lineBreak = (): string => `\n${"  ".repeat(Math.min(depth, DEEPEST_INDENT))}`;
  const laidOut = (token: string): string => {
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") return (depth--, lineBreak() + token);
    if (token === "{" || token === "[" || token === ",") return token + lineBreak();
    return token === ":" ? ": " : token;
  };
  const tokens = text.match(new RegExp(`\\[redacted\\]|${JSON_TOKEN.source}`, "g")) ?? [];
  return tokens.map(laidOut).join("");
}
