/** Who may see the inspector when it has no `authorize`: its own page, in a browser on this machine. */

export interface Visit {
  /** The address at the other end of the socket, if the host tells it. */
  peer: string | undefined;
  httpVersion: string | undefined;
  header(name: string): string | undefined;
}

const LOOPBACK_ADDRESS = /^(?:(?:::ffff:)?127(?:\.\d{1,3}){3}|::1)$/i;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;

/** A proxy on this machine is a loopback peer, whoever its client is. It gives itself away by one of these. */
const PROXY_HEADERS = [
  "forwarded",
  "via",
  "x-forwarded-for",
  "x-forwarded-host",
  "x-forwarded-port",
  "x-forwarded-proto",
  "x-forwarded-server",
  "x-original-forwarded-for",
  "x-real-ip",
  "x-client-ip",
  "true-client-ip",
  "cf-connecting-ip",
  "x-envoy-external-address",
];

/** Why the visit is refused, or `undefined`. The page itself holds no data, so a link from elsewhere may open it. */
export function refusalOf(visit: Visit, isPage: boolean): string | undefined {
  const { peer } = visit;
  if (peer === undefined) return "This host does not tell where a request comes from.";
  if (!LOOPBACK_ADDRESS.test(peer)) return "The inspector answers only on loopback.";
  // By default nginx adds no header and rewrites `Host`. But it has long used HTTP/1.0, which no browser does.
  if (visit.httpVersion === "1.0" || PROXY_HEADERS.some((name) => visit.header(name) !== undefined))
    return "The inspector does not answer through a proxy.";
  // A site can point its own name at 127.0.0.1, which makes its pages same-origin with a server on loopback.
  const host = visit.header("host") ?? "";
  if (!LOOPBACK_HOST.test(host)) return "The inspector answers only to localhost, 127.0.0.1 and [::1].";

  const [origin, site] = [visit.header("origin"), visit.header("sec-fetch-site") ?? "none"];
  const isOwnOrigin = origin === undefined || origin === `http://${host}` || origin === `https://${host}`;
  const isLink = isPage && visit.header("sec-fetch-dest") === "document";
  const isOwnPage = isOwnOrigin && (site === "none" || site === "same-origin" || isLink);
  return isOwnPage ? undefined : "The inspector answers only to its own page.";
}
