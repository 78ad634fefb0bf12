/** A Worker that does one job at a time. The newest job wins, and one that does not give way is cut off. */
import type { Fault, Jobs, Message, Reply } from "../worker/main.ts";

/** A new Worker is slow until it has warmed up, so a job that is no longer wanted gets this many milliseconds. */
const GRACE = 2000;

type Yielded<Job> = Job extends AsyncGenerator<infer Value, unknown, never> ? Value : never;

export class Failure extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

export class Lane {
  private worker?: Worker;
  private current?: symbol;
  /** The message that the Worker has yet to answer. */
  private pending?: { reply: Promise<Reply>; settle(reply: Reply): void };

  /** Gives the parts of a job, and ends without a word when another takes its place. `request` precedes each part but the first. */
  async *run<Name extends keyof Jobs>(
    name: Name,
    args: Parameters<Jobs[Name]>,
    request?: () => Promise<unknown>,
  ): AsyncGenerator<Yielded<ReturnType<Jobs[Name]>>> {
    const job = Symbol(name);
    this.current = job;
    if (this.pending) {
      const timer = setTimeout(() => this.end(), GRACE);
      await this.pending.reply;
      clearTimeout(timer);
    }
    let message: Message = { start: { name, args } };
    while (this.current === job) {
      const reply = await this.send(message);
      if (this.current !== job) return;
      if ("fault" in reply) throw new Failure(reply.fault);
      if (reply.done) return;
      yield reply.value as Yielded<ReturnType<Jobs[Name]>>;
      message = { request: await request?.() };
    }
  }

  /** Ends the job at once, wherever it is. */
  stop(): void {
    this.current = undefined;
    if (this.pending) this.end();
  }

  private end(reply: Reply = { done: true, value: undefined }): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.pending?.settle(reply);
  }

  private send(message: Message): Promise<Reply> {
    this.worker ??= Object.assign(new Worker("worker.js"), {
      onmessage: ({ data }: MessageEvent<Reply>) => this.pending?.settle(data),
      onerror: () => this.end({ fault: { message: "the Worker could not be started, or has failed." } }),
    });
    let resolve: (reply: Reply) => void;
    const reply = new Promise<Reply>((given) => {
      resolve = given;
    });
    const settle = (answer: Reply) => {
      this.pending = undefined;
      resolve(answer);
    };
    this.pending = { reply, settle };
    this.worker.postMessage(message);
    return reply;
  }
}

/** The result of a job of one part, unless it is stopped. */
export async function once<Name extends keyof Jobs>(lane: Lane, name: Name, ...args: Parameters<Jobs[Name]>) {
  for await (const value of lane.run(name, args)) return value;
  return undefined;
}
