/**
 * Finds the "." and ".." segments that a server may see in a path. The URL parser is no judge of that: it takes
 * `/public/..%2Fadmin` for two segments, while nginx decodes it first, and serves `/admin`.
 */

/** What the URL parser would drop, wherever it stands or at either end. Some servers trim the same from a segment. */
export const BLANKS = /[\0- ]/g;

/** The URL parser and Windows servers read `\` as `/`. */
const SEPARATOR = /[/\\]/;
/** Tomcat drops what follows a `;`. A proxy that passes on a decoded path makes a `?` or a `#` its end. */
const DOT_SEGMENT = /(?:^|[/\\])\.\.?(?:[/\\;?#]|$)/;
const PARENT = /^\.\.(?:[;?#]|$)/;
/** A segment that every server counts as one level down. */
const NAMED = /^[^./\\;?#]/;
const ASCII_ESCAPE = /%[0-7][\da-f]/gi;

/** More than any chain of proxies makes. With no bound, `%252525…` would take quadratic time. */
const MOST_DECODINGS = 4;

/** As a server that decodes the path once reads it. */
export function hasDotSegment(path: string): boolean {
  return DOT_SEGMENT.test(decoded(path, 1));
}

/** Also as a chain of servers reads it, if each passes on the path that it has decoded. */
export function hidesDotSegment(path: string): boolean {
  return DOT_SEGMENT.test(decoded(path, MOST_DECODINGS));
}

/**
 * Whether such a chain could find a path leading above its own start, as with `a/%252e%252e%252f%252e%252e`.
 * Servers differ on which encoded slashes separate, so a written segment counts for one level down at most.
 */
export function mayClimbOut(path: string): boolean {
  if (!path.includes("%")) return false;
  let depth = 0;
  for (const written of path.split(SEPARATOR)) {
    const segment = decoded(written, MOST_DECODINGS);
    const parents = segment.split(SEPARATOR).filter((part) => PARENT.test(part)).length;
    if (parents > depth) return true;
    if (parents > 0) depth -= parents;
    else if (NAMED.test(segment)) depth++;
  }
  return false;
}

function decoded(path: string, times: number): string {
  const bare = path.replace(BLANKS, "");
  return times > 0 && bare.includes("%") ? decoded(bare.replace(ASCII_ESCAPE, decodeURIComponent), times - 1) : bare;
}
