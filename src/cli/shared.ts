/** The options and the output that commands have in common. */
import { Command, InvalidArgumentError, type Option } from "commander";
import type { Settings } from "../model/settings.ts";
import type { Blocks } from "../report/document/blocks.ts";
import { harmless, textOf } from "../report/print/text.ts";

export interface Flags {
  json?: boolean;
  set?: Settings;
}

const idleOptions: string[] = [];

/** Warns of an option that has no effect. The JSON of any command then has it among its `warnings`. */
export function idle(warning: string): void {
  idleOptions.push(warning);
  warn(warning);
}

/** Where an option that takes one value is given twice, the last wins, and the user hears of it. */
class WatchfulCommand extends Command {
  override addOption(option: Option): this {
    let earlier: unknown;
    return super.addOption(option).on(`option:${option.name()}`, () => {
      const value: unknown = this.getOptionValue(option.attributeName());
      if (earlier !== undefined && earlier !== value && typeof value !== "object")
        idle(`${option.long} takes one value, so ${earlier} is left out and ${value} is used.`);
      earlier = value;
    });
  }
}

export const command = (name: string, description: string): Command =>
  new WatchfulCommand(name).description(description).option("--json", "print one JSON document and nothing else");

export const another = (item: string, items: string[] = []): string[] => [...items, item];

export const CFL = ["--cfl <number>", "take the time steps from this Courant number"] as const;
export const UNTIL = ["--until <time>", "the final time (default: the problem's own)"] as const;
export const FROM = ["--from <file>", "for a problem that starts from another's result, that result as .json"] as const;
export const BACKEND = [
  "--backend <name>",
  "typescript, wasm, or native, which needs a C compiler (default: wasm if a long run gains)",
] as const;
export const THREADS = ["--threads <count>", "the most threads of the native back end (default: every core)"] as const;

export const withOutputOptions = (command: Command): Command =>
  command
    .option("--out <file>", "write the solution as .csv, .json, .npz or .vtk; may be repeated", another)
    .option("--plot <file>", "draw it as .svg, or as .html with a time slider; may be repeated", another)
    .option("--history <file>", "write the probes at every step as .csv")
    .option("--snapshots <count>", "also keep this many levels, evenly spread from the start to the end")
    .option("--at <times>", "also keep the solution at exactly these times, such as 0,0.5,1");

export function addSetting(text: string, settings: Settings = {}): Settings {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as name=value.");
  if (Object.hasOwn(settings, name.trim()) && settings[name.trim()] !== value.trim())
    idle(`${name.trim()} is set twice, so ${settings[name.trim()]} is left out and ${value.trim()} is used.`);
  return { ...settings, [name.trim()]: value.trim() };
}

/** A command that takes a scheme and a problem. `problem` is "[problem]" where that may be left out. */
export const pairCommand = (name: string, description: string, problem = "<problem>"): Command =>
  command(name, description)
    .argument("<scheme>", "a catalogue name or a file")
    .argument(problem, "a catalogue name or a file")
    .option("--set <name=value>", "set a parameter of the scheme or the problem; may be repeated", addSetting);

export function output({ json }: Flags, data: object, blocks: () => Blocks): void {
  const withIdle = ({ warnings = [] }: { warnings?: string[] }) => ({
    ...data,
    warnings: [...idleOptions, ...warnings],
  });
  process.stdout.write(
    json ? `${JSON.stringify(idleOptions.length ? withIdle(data) : data, null, 2)}\n` : textOf(blocks()),
  );
}

export function warn(warning: string): void {
  process.stderr.write(`warning: ${harmless(warning)}\n`);
}
