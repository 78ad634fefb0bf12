import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../numerics/errors.ts";

const unwritable = (path: string, error: unknown) =>
  new InputError(`it cannot be written (${(error as NodeJS.ErrnoException).code}).`, "Choose another path.", [], path);

/** A reader sees the old file or the whole new one, even if this process is killed. */
export function writeAtomically(path: string, text: string, mode?: number): void {
  let draft: string | undefined;
  try {
    // Renaming would replace a link, a pipe or a device, where the user means to write through it.
    if (existsSync(path) && !statSync(path).isFile()) {
      writeFileSync(path, text);
      return;
    }
    const file = existsSync(path) ? realpathSync(path) : path;
    mkdirSync(dirname(file), { recursive: true });
    draft = join(dirname(file), `.${randomUUID()}.tmp`);
    writeFileSync(draft, text, { mode });
    renameSync(draft, file);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw unwritable(path, error);
  }
}

export function checkWritable(path: string): void {
  try {
    if (existsSync(path)) closeSync(openSync(path, "r+"));
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
}
