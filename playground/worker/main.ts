/** The Worker. It holds one job at a time, a generator, which each message of the page takes one part further. */
import { browserHost } from "../../src/host/browser/host.ts";
import { InputError, RunError } from "../../src/numerics/errors.ts";
import { useHost } from "../../src/study/host.ts";
import { analysis, convergence, written } from "./analysis.ts";
import { catalogue, opening, picture } from "./cards.ts";
import { simulation } from "./simulation.ts";

useHost(browserHost);

const JOBS = { analysis, catalogue, convergence, opening, picture, simulation, written };
export type Jobs = typeof JOBS;

export interface Message {
  /** Drops the job in hand for this one. */
  start?: { name: keyof Jobs; args: unknown[] };
  request?: unknown;
}

export interface Fault {
  message: string;
  /** The file, with the line and the column if they are known. */
  source?: string;
  path?: InputError["path"];
}

export type Reply = IteratorResult<unknown> | { fault: Fault };

function faultOf(error: unknown): Fault {
  if (error instanceof RunError) return { message: error.message };
  if (!(error instanceof InputError)) return { message: `schemegen itself failed: ${error}. Please report it.` };
  const { reason, remedy, path, source } = error;
  return { message: new InputError(reason, remedy, path).message, source, path };
}

let job: AsyncGenerator<unknown, unknown, unknown>;

addEventListener("message", async ({ data: { start, request } }: MessageEvent<Message>) => {
  if (start) job = (JOBS[start.name] as (...args: unknown[]) => typeof job)(...start.args);
  postMessage(await job.next(request).catch((error): Reply => ({ fault: faultOf(error) })));
});
