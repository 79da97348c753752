/**
 * Any page that the user visits can make their browser send requests, even to loopback, and this server answers
 * with the help of secrets. CORS headers alone would hide the answer, but a form's POST would still be run.
 */
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { Misuse } from "../status.js";

export interface AccessGate {
  /** The origins whose pages may send requests. `*` is any. */
  origins: string[];
  /** The host names that the server answers to, besides localhost and addresses. Absent means any. */
  hosts?: string[];
}

/** A server that is open to the network answers to any name, unless it is given some. */
export function gateOf(address: string, origins: string[], hosts: string[]): AccessGate {
  const checksHost = hosts.length > 0 || /^(?:localhost|127(?:\.\d+){3}|::1)$/i.test(address);
  return { origins: origins.map(originOption), ...(checksHost && { hosts: hosts.map((name) => name.toLowerCase()) }) };
}

/** Why the request is refused, or `undefined`. */
export function refusalOf(headers: IncomingHttpHeaders, { origins, hosts }: AccessGate): string | undefined {
  const { host = "", origin } = headers;
  // A site can point its own name at 127.0.0.1, which makes its pages same-origin with a server on loopback.
  const name = host
    .replace(/:\d*$/, "")
    .replace(/^\[|\]$/g, "")
    .toLowerCase();
  if (hosts && name !== "" && !isIP(name) && !/(?:^|\.)localhost$/.test(name) && !hosts.includes(name)) {
    return "This server does not answer to that host name. Start it with --allow-host NAME.";
  }
  const isOwnPage = origin?.replace(/^https?:\/\//, "") === host || headers["sec-fetch-site"] === "same-origin";
  if (origin === undefined || isOwnPage || origins.includes(origin) || origins.includes("*")) return undefined;
  return "Pages of that origin may not use this server. Start it with --cors ORIGIN.";
}

function originOption(value: string): string {
  if (value === "*") return value;
  if (/^https?:\/\//i.test(value) && URL.canParse(value)) return new URL(value).origin;
  throw new Misuse(`--cors takes an origin, such as https://app.example.com, or "*", but got "${value}".`);
}
