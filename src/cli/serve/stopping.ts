import { setTimeout as sleep } from "node:timers/promises";
import { detachedForcesEnded } from "../../runtime/scheduler/detached.js";
import { Status } from "../status.js";
import { counted, say } from "../terminal.js";
import type { HttpServer } from "./http-server.js";

/** A terminal signals the whole process group and npm passes the signal on, so one Ctrl-C arrives twice in this time. */
const ECHO_MS = 250;

/** The listeners stay, since without one the next signal would kill the process. */
export function nextSignal(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
}

/** Lets requests and background calls finish, until `graceMs` has passed or another signal comes. */
export async function stop(server: HttpServer, graceMs: number): Promise<Status> {
  if (server.requestCount > 0) say(`Finishing ${counted(server.requestCount, "request")}. Signal again to stop now.`);
  const finished = server.close().then(detachedForcesEnded);
  const impatience = sleep(ECHO_MS).then(nextSignal);
  const isClean = await Promise.race([finished.then(() => true), sleep(graceMs, false), impatience.then(() => false)]);
  if (!isClean) say(`error: Stopped with work in progress: ${counted(server.requestCount, "request")} unanswered.`);
  return isClean ? Status.ok : Status.findings;
}
