import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { causeOf, CommandFailure, Misuse } from "../status.js";
import { refusalOf, type AccessGate } from "./gate.js";

const HEALTH_ROUTE = /^\/health\/?(?:\?|$)/;

/** Node's server, with a health route, the gate, and a way to stop that lets requests finish. */
export class HttpServer {
  private readonly server: Server;
  private readonly unfinished = new Set<ServerResponse>();
  private isClosing = false;

  constructor(
    private readonly handler: RequestListener,
    private readonly gate: AccessGate,
  ) {
    this.server = createServer((request, response) => this.answer(request, response));
  }

  get requestCount(): number {
    return this.unfinished.size;
  }

  /** Gives the origin that it listens at. */
  async listen(port: number, host: string): Promise<string> {
    try {
      await once(this.server.listen(port, host), "listening");
    } catch (error) {
      throw listenFailure(error as NodeJS.ErrnoException, port, host);
    }
    const { address, family, port: actualPort } = this.server.address() as AddressInfo;
    return `http://${family === "IPv6" ? `[${address}]` : address}:${actualPort}`;
  }

  /** Takes no more connections, and resolves when every request that has begun is answered. */
  async close(): Promise<void> {
    this.isClosing = true;
    this.server.close();
    for (const response of this.unfinished) if (!response.headersSent) response.setHeader("connection", "close");
    // Not the server's own "close", which also waits for connections that a browser opened and never used.
    for (const response of this.unfinished) await new Promise((closed) => response.once("close", closed));
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    this.unfinished.add(response.once("close", () => this.unfinished.delete(response)));
    if (this.isClosing) response.setHeader("connection", "close");
    if (HEALTH_ROUTE.test(request.url ?? "")) {
      return this.isClosing ? reply(response, 503, { status: "stopping" }) : reply(response, 200, { status: "ok" });
    }
    const refusal = refusalOf(request.headers, this.gate);
    if (refusal === undefined) this.handler(request, response);
    else reply(response, 403, { errors: [{ message: refusal }] });
  }
}

function reply(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

function listenFailure(error: NodeJS.ErrnoException, port: number, host: string): CommandFailure {
  if (error.code === "EADDRINUSE") {
    return new CommandFailure(
      `Port ${port} is already in use on ${host}. Choose another with --port, or a free one with --port 0.`,
    );
  }
  if (error.code === "EADDRNOTAVAIL" || error.syscall === "getaddrinfo") {
    return new Misuse(`--host "${host}" is not an address of this machine.`);
  }
  return new CommandFailure(`Cannot listen on port ${port} of ${host}: ${causeOf(error)}.`);
}
