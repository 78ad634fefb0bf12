/** Keeps two sweeps from appending to one file, and yet lets a sweep resume after a kill. */

import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { fileError } from "../../../numerics/errors.ts";
import { attempt } from "../../../study/attempt.ts";
import { realPath, writing } from "../files.ts";
import { isAlive, ownerWith, SELF } from "../owner.ts";

/** In milliseconds. A holder on another machine cannot be asked if it lives, so it touches the lock to say so. */
const [BEAT, STALE] = [5_000, 30_000];

const textOf = (file: string) => attempt(() => readFileSync(file, "utf8")) ?? "";

function refuseIfHeld(file: string, path: string): void {
  const [pid, host, owner] = textOf(file).trim().split(" ");
  const isFresh = Date.now() - (attempt(() => statSync(file).mtimeMs) ?? 0) < STALE;
  // A lock of version 0.1.0 has only the number of its process and the host.
  const alive = isAlive(owner ?? "");
  if (!(alive ?? (isFresh && (owner || host !== hostname() || ownerWith(Number(pid)))))) return;
  const remedy = alive
    ? "Let it end, or kill it; it may be suspended."
    : `Let it end. If it was killed, try again in ${STALE / 1000} seconds.`;
  throw fileError(path, `${host ? `process ${pid} on ${host}` : "another process"} is writing to it.`, remedy);
}

/** Takes the lock of a file, by whatever link that is reached. */
export function lock(path: string): { isHeld(): boolean; release(): void } {
  const file = `${realPath(path)}.lock`;
  const text = `${process.pid} ${hostname()} ${SELF}\n`;
  const take = () => writeFileSync(file, text, { flag: "wx" }) ?? true;
  if (!attempt(take)) {
    refuseIfHeld(file, path);
    attempt(() => rmSync(file));
    if (!attempt(take)) {
      refuseIfHeld(file, path);
      writing(file, take);
    }
  }
  const isHeld = () => textOf(file) === text;
  const beat = setInterval(() => isHeld() && attempt(() => utimesSync(file, new Date(), new Date())), BEAT).unref();
  const release = () => {
    clearInterval(beat);
    process.off("exit", release);
    if (isHeld()) attempt(() => rmSync(file));
  };
  process.once("exit", release);
  return { isHeld, release };
}
