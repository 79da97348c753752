/** The worker's entry point. It does each job that `page/engine.ts` sends. */
import { messageOf } from "../texts.js";
import { check, complete, run } from "./jobs.js";

const jobs = { check, complete, run };

export type Jobs = typeof jobs;
export type Question = { id: number; job: keyof Jobs; args: unknown[] };
export type Answer = { id: number; value?: unknown; error?: string };

// Nothing should call this. If a tool ever does, its error says more than the content security policy's would.
globalThis.fetch = () => Promise.reject(new Error("The playground calls only its mocks."));

async function answer({ id, job, args }: Question): Promise<void> {
  try {
    postMessage({ id, value: await (jobs[job] as (...given: unknown[]) => unknown)(...args) } satisfies Answer);
  } catch (error) {
    postMessage({ id, error: messageOf(error) } satisfies Answer);
  }
}

addEventListener("message", ({ data }: MessageEvent<Question>) => void answer(data));
