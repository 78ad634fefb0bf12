/** Names this process in its locks and drafts, so that a later one can tell whether they were abandoned. */

import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { attempt } from "../../study/attempt.ts";
import { digest } from "./cache.ts";

const proc = (file: string) => attempt(() => readFileSync(`/proc/${file}`, "utf8")) ?? "";
const short = (...parts: string[]) => digest(...parts).slice(0, 8);

/** Containers may share a host name, and yet number their processes apart. */
const MACHINE = short(hostname(), attempt(() => readlinkSync("/proc/self/ns/pid")) ?? "");

/** The name of the process that now has this number. Its time of birth tells it from earlier ones with the number. */
export function ownerWith(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EPERM") return undefined;
  }
  const fields = proc(`${pid}/stat`)
    .replace(/^.*\) /s, "")
    .split(" ");
  // A killed process that its parent has not yet collected still answers.
  return fields[0] === "Z"
    ? undefined
    : `${pid}-${MACHINE}-${short(proc("sys/kernel/random/boot_id"), fields[19] ?? "")}`;
}

export const SELF = ownerWith(process.pid) as string;

/** A suspended process is alive. Nothing is known of one on another machine. */
export function isAlive(owner: string): boolean | undefined {
  const [pid, machine] = owner.split("-");
  return machine === MACHINE ? ownerWith(Number(pid)) === owner : undefined;
}
