import type { Finding } from "./finding.js";

/** A finding for people. It opens with `file:line:column`, which terminals and editors turn into a link. */
export function formatFinding({
  severity,
  code,
  message,
  filename,
  line,
  column,
  excerpt,
}: Omit<Finding, "code"> & { code: string }): string {
  const place = filename === undefined ? `line ${line}, column ${column}` : `${filename}:${line}:${column}`;
  const headline = `${place}: ${severity}: ${message} [${code}]`;
  return excerpt === undefined ? headline : `${headline}\n${excerpt}`;
}
