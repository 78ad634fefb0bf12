import { existsSync } from "node:fs";
import { parse } from "node:path";
import { InputError } from "../numerics/errors.ts";
import { writeAtomically } from "../runtime/files.ts";
import { command, type Flags, output } from "./shared.ts";

const FORMATS = new Map(
  Object.entries({ ".yaml": "yaml", ".yml": "yaml", ".json": "json", ".ts": "ts", ".mts": "ts" } as const),
);

export const newCommand = command("new", "write a commented declaration to start from")
  .argument("<name>", "the scheme's name; it goes to <name>.yaml unless it ends in .ts or .json")
  .option("--from <scheme>", "copy this scheme")
  .action(async (given: string, flags: Flags & { from?: string }) => {
    const file = FORMATS.has(parse(given).ext) ? given : `${given}.yaml`;
    const { name, ext } = parse(file);
    if (!ext) throw new InputError("the name is empty.", "Give one, such as my-scheme.");
    if (existsSync(file))
      throw new InputError("this file exists.", "Choose another name, or remove it first.", [], file);
    const { scaffold } = await import("../runtime/scaffold.ts");
    writeAtomically(file, await scaffold(name, { from: flags.from, format: FORMATS.get(ext) }));
    output(flags, { name, file }, () => [`Wrote ${file}. See what it gives with: schemegen inspect ${file}`]);
  });
