import { parse } from "node:path";
import { checkTargets, commit, exists, occupied } from "../host/node/files.ts";
import { InputError } from "../numerics/errors.ts";
import { text } from "../report/document/blocks.ts";
import { command, type Flags, output } from "./shared.ts";

const FORMATS = new Map(
  Object.entries({ ".yaml": "yaml", ".yml": "yaml", ".json": "json", ".ts": "ts", ".mts": "ts" } as const),
);

export const newCommand = command("new", "write a commented declaration to start from")
  .argument("<name>", "its name; it goes to <name>.yaml unless it ends in .ts or .json")
  .option("--problem", "write a problem, and not a scheme")
  .option("--from <name or file>", "copy this scheme, or this problem")
  .action(async (given: string, flags: Flags & { from?: string; problem?: boolean }) => {
    const file = FORMATS.has(parse(given).ext) ? given : `${given}.yaml`;
    const { name, ext, dir } = parse(file);
    if (!ext) throw new InputError("the name is empty.", "Give one, such as my-scheme.");
    if (exists(file)) throw occupied(file, "exists");
    const { scaffold } = await import("../host/node/scaffold.ts");
    const { from, problem } = flags;
    const declaration = await scaffold(name, { from, problem, format: FORMATS.get(ext), folder: dir });
    checkTargets([file]);
    commit([[file, declaration]]);
    const next = problem ? "Solve it with: schemegen solve" : "See what it gives with: schemegen inspect";
    output(flags, { name, file }, () => text(`Wrote ${file}. ${next} ${file}`));
  });
