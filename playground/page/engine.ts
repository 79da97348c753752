/** The engine, in a worker, so that no text can freeze the page: a job that takes too long is ended with its worker. */
import type { Answer, Jobs, Question } from "../engine/worker.js";

/** The bundle of `engine/worker.ts`, which the build puts here. */
declare const WORKER_SOURCE: string;

// A worker from a blob is under the page's content security policy. One from a file would need a header from the host.
const WORKER_URL = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

export class Engine {
  private worker?: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private lastId = 0;

  constructor(private readonly limitSeconds: number) {}

  ask<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const id = ++this.lastId;
    const tooLong = `It was stopped after ${this.limitSeconds} seconds.`;
    const timer = setTimeout(() => this.stop(tooLong), this.limitSeconds * 1000);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ value, error }) => {
        clearTimeout(timer);
        this.waiting.delete(id);
        if (error === undefined) resolve(value as Awaited<ReturnType<Jobs[Job]>>);
        else reject(new Error(error));
      });
      (this.worker ??= this.start()).postMessage({ id, job, args } satisfies Question);
    });
  }

  /** Fails the jobs that are under way, if there are any, with `reason`. The next job gets a new worker. */
  stop(reason: string): void {
    if (this.waiting.size === 0) return;
    this.worker?.terminate();
    this.worker = undefined;
    for (const [id, settle] of this.waiting) settle({ id, error: reason });
  }

  private start(): Worker {
    const worker = new Worker(WORKER_URL);
    worker.onmessage = ({ data }: MessageEvent<Answer>) => this.waiting.get(data.id)?.(data);
    worker.onerror = ({ message }) => this.stop(message || "The engine could not be started.");
    return worker;
  }
}
