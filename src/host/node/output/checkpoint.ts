/** A checkpoint as a file: a line of JSON, then the bits of the state, and then the SHA-256 of both. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileError, InputError } from "../../../numerics/errors.ts";
import { attempt } from "../../../study/attempt.ts";
import type { Host } from "../../../study/host.ts";
import type { Checkpoint, CheckpointFiles } from "../../../study/run/checkpoint.ts";
import { checkTargets, commit, exists, headOf, identityOf, isSpecial, occupied } from "../files.ts";

const MARK = '{"checkpoint":1,';
const DIGEST_BYTES = 32;

const digestOf = (parts: readonly Uint8Array[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();

function read(file: string): CheckpointFiles["saved"] {
  const remedy = "Give a file that `checkpoint` has written.";
  if (!exists(file)) throw fileError(file, "there is no such checkpoint.", remedy);
  if (!headOf(file).startsWith(MARK)) throw fileError(file, "this is no checkpoint.", remedy);
  const bytes = attempt(() => readFileSync(file));
  const body = bytes?.subarray(0, -DIGEST_BYTES);
  if (!body || !bytes?.subarray(-DIGEST_BYTES).equals(digestOf([body])))
    throw fileError(file, "this checkpoint is damaged.", "Use a copy of it, or remove it and start anew.");
  const end = body.indexOf("\n");
  const saved: Checkpoint = JSON.parse(body.toString("utf8", 0, end));
  return {
    ...saved,
    file,
    state: { ...saved.state, bits: new Uint32Array(new Uint8Array(body.subarray(end + 1)).buffer) },
  };
}

/** The file is replaced in one move, so a kill leaves the old one or the new one. */
function write(file: string, { state: { bits, ...state }, ...rest }: Checkpoint): void {
  const head = Buffer.from(`${JSON.stringify({ checkpoint: 1, ...rest, state })}\n`);
  const parts = [head, new Uint8Array(bits.buffer, bits.byteOffset, bits.byteLength)];
  commit([[file, [...parts, digestOf(parts)]]]);
}

export const checkpoints: Host["checkpoints"] = async ({ checkpoint, resume }, inputs, outputs) => {
  if (checkpoint === "" || (resume === true && !checkpoint))
    throw new InputError("no file is named.", "Name it with `checkpoint`.", [resume ? "resume" : "checkpoint"]);
  const from = resume === true ? checkpoint : resume === false ? undefined : resume;
  const same = from !== undefined && checkpoint !== undefined && identityOf(from) === identityOf(checkpoint);
  const saved = from === undefined || (same && !exists(from)) ? undefined : read(from);
  checkTargets([...(checkpoint ? [checkpoint] : []), ...outputs], same ? inputs : [...inputs, from]);
  if (!checkpoint) return { saved };
  const head = headOf(checkpoint);
  if (isSpecial(checkpoint) || (head && !head.startsWith(MARK))) throw occupied(checkpoint, "is no checkpoint");
  if (!same && head.startsWith(`${MARK}"finished":false`))
    throw fileError(
      checkpoint,
      "this holds a run that is not finished.",
      "Add `resume` to go on with it, or remove it.",
    );
  return { saved, write: (each) => write(checkpoint, each) };
};
