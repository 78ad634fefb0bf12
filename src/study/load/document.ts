/** Declarations as users keep them: YAML or JSON, which is data, or TypeScript, which is code. */

import { defineProblem, defineScheme } from "../../model/define.ts";
import { InputError, type Mark } from "../../numerics/errors.ts";
import { host } from "../host.ts";
import { YamlFile } from "./yaml.ts";

export interface Document {
  data: unknown;
  /** The file that it was read from. */
  file?: string;
  /** Where an entry stands, as file:line:column if that is known. */
  place(path: InputError["path"], mark?: Mark): string;
  /** The same place in its line of the file. */
  line?(path: InputError["path"], mark?: Mark): Mark | undefined;
  /** What was doubtful in reading it. */
  warnings?: readonly string[];
}

export const readDataFile = (file: string): Document => new YamlFile(file, host.readTyped(file));

export async function readCodeFile(file: string): Promise<Document> {
  const exported = await host.importFile(file, { defineProblem, defineScheme }).catch((error) => {
    if (error instanceof InputError) throw error;
    const reason = String(error?.message ?? error)
      .replace(/\s+/g, " ")
      .trim();
    throw new InputError(`it failed to load (${reason}).`, "Mend the code.", [], file);
  });
  const values = "default" in exported ? [exported.default] : "name" in exported ? [exported] : Object.values(exported);
  if (values.length !== 1)
    throw new InputError(
      "it has no default export.",
      "Write `export default defineScheme({...})`, or defineProblem.",
      [],
      file,
    );
  return { data: values[0], file, place: () => file };
}

/** Runs `read`, and gives an input error the place of its entry in the document that `origin` is, or picks. */
export function placed<T>(origin: Document | ((error: InputError) => Document | undefined), read: () => T): T {
  try {
    return read();
  } catch (error) {
    const document = error instanceof InputError && (typeof origin === "function" ? origin(error) : origin);
    if (!document) throw error;
    const { path, mark } = error;
    throw error.with({ source: document.place(path, mark), mark: document.line?.(path, mark) ?? mark });
  }
}
