import { builtin } from "./builtin.js";
import { urlInHeader } from "./header-url.js";

export interface Link {
  url: string;
  /** The URL's query parameters, decoded. */
  query: Record<string, string>;
}

/**
 * A target in angle brackets, then its parameters, whose quoted values may hold commas and brackets. A quote that is
 * never closed takes the rest of the text, which would otherwise be searched again from each later link.
 */
const LINK = /<([^<>]*)>((?:"(?:[^"\\]|\\.)*"?|[^<,"])*)/g;
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

/** The links of a `Link` header (RFC 8288) by relation. Of two with one relation, the first counts. */
function linksIn(text: string): Record<string, Link> {
  const links = new Map<string, Link>();
  for (const [, target = "", parameters = ""] of text.matchAll(LINK)) {
    const url = urlInHeader(target);
    const rel = [...parameters.matchAll(PARAMETER)].find(([, name]) => name!.toLowerCase() === "rel");
    const query = Object.fromEntries(new URLSearchParams(/^[^?#]*(\?[^#]*)/.exec(url)?.[1]));
    for (const relation of (rel?.[2] ?? rel?.[3])?.toLowerCase().match(/\S+/g) ?? []) {
      if (!links.has(relation)) links.set(relation, { url, query });
    }
  }
  return Object.fromEntries(links);
}

export const header = {
  links: builtin(({ in: text }) => linksIn(typeof text === "string" ? text : "")),
};
