/** The options and the output that commands have in common. */
import { Command, InvalidArgumentError, Option } from "commander";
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

/** Collects an option that may be repeated. */
export const another = (item: string, items: string[] = []): string[] => [...items, item];

/** Likewise, where each may be a list with commas. */
export const others = (list: string, items: string[] = []): string[] => [...items, ...list.split(",")];

/** The options that mean the same in several commands. */
const SHARED = {
  "--cfl": ["<number>", "take the time steps from this Courant number"],
  "--until": ["<time>", "the final time (default: the problem's own)"],
  "--from": ["<file>", "for a problem that starts from another's result, that result as .json"],
  "--backend": ["<name>", "typescript, wasm, or native, which needs a C compiler (default: wasm if a long run gains)"],
  "--threads": ["<count>", "the most threads of the native back end (default: every core)"],
  "--out": ["<file>", "write the solution as .csv, .json, .npz or .vtk; may be repeated", another],
  "--plot": ["<file>", "draw it as .svg, or as .html with a time slider; may be repeated", another],
  "--history": ["<file>", "write the probes at every step as .csv"],
  "--snapshots": ["<count>", "also keep this many levels, evenly spread from the start to the end"],
  "--at": ["<times>", "also keep the solution at exactly these times, such as 0,0.5,1"],
} as const;

class Subcommand extends Command {
  shared(...flags: (keyof typeof SHARED)[]): this {
    for (const flag of flags) {
      const [value, description, collect] = SHARED[flag];
      const option = new Option(`${flag} ${value}`, description);
      this.addOption(collect ? option.argParser<string[]>(collect) : option);
    }
    return this;
  }

  /** An option whose value is one of some words. */
  choice(flags: string, description: string, words: readonly string[], byDefault?: string): this {
    return this.addOption(new Option(flags, description).choices(words).default(byDefault));
  }

  /** Where an option that takes one value is given twice, the last wins, and the user hears of it. */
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

export const command = (name: string, description: string): Subcommand =>
  new Subcommand(name).description(description).option("--json", "print one JSON document and nothing else");

export function addSetting(text: string, settings: Settings = {}): Settings {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as name=value.");
  if (Object.hasOwn(settings, name.trim()) && settings[name.trim()] !== value.trim())
    idle(`${name.trim()} is set twice, so ${settings[name.trim()]} is left out and ${value.trim()} is used.`);
  return { ...settings, [name.trim()]: value.trim() };
}

/** A command that takes a scheme and a problem. `problem` is "[problem]" where that may be left out. */
export const pairCommand = (name: string, description: string, problem = "<problem>"): Subcommand =>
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
