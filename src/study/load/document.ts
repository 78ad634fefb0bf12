/** Declarations as users keep them: YAML or JSON, which is data, or TypeScript, which is code. */
import { resolve } from "node:path";
import { readTextFile } from "../../host/node/text.ts";
import { defineProblem, defineScheme } from "../../model/define.ts";
import { InputError, type Mark } from "../../numerics/errors.ts";
import { YamlFile } from "./yaml.ts";

export interface Document {
  data: unknown;
  /** Where an entry stands, as file:line:column if that is known. */
  place(path: InputError["path"], mark?: Mark): string;
  /** The same place in its line of the file. */
  line?(path: InputError["path"], mark?: Mark): Mark | undefined;
  /** What was doubtful in reading it. */
  warnings?: readonly string[];
}

export const readDataFile = (file: string): Document => new YamlFile(file, readTextFile(file));

export async function readCodeFile(file: string): Promise<Document> {
  const { createJiti } = await import("jiti");
  // The file's own folder need not have the package installed.
  const virtualModules = { schemegen: { defineProblem, defineScheme } };
  const jiti = createJiti(import.meta.url, {
    virtualModules,
    moduleCache: false,
    fsCache: false,
    tryNative: false,
    interopDefault: false,
  });
  let exported: Record<string, unknown>;
  try {
    exported = (await jiti.evalModule(readTextFile(file).text, {
      filename: resolve(file),
      async: true,
      forceTranspile: true,
    })) as typeof exported;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = String((error as Error)?.message ?? error)
      .replace(/\s+/g, " ")
      .trim();
    throw new InputError(`it failed to load (${reason}).`, "Mend the code.", [], file);
  }
  const values = "default" in exported ? [exported.default] : "name" in exported ? [exported] : Object.values(exported);
  if (values.length !== 1)
    throw new InputError(
      "it has no default export.",
      "Write `export default defineScheme({...})`, or defineProblem.",
      [],
      file,
    );
  return { data: values[0], place: () => file };
}

/** Runs `read`, and gives an input error the place of its entry in the document that `choose` picks. */
export function placed<T>(choose: (error: InputError) => Document | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const document = error instanceof InputError && choose(error);
    if (!document) throw error;
    const { path, mark } = error;
    throw error.with({ source: document.place(path, mark), mark: document.line?.(path, mark) ?? mark });
  }
}
