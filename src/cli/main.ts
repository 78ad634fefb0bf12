#!/usr/bin/env node
/** The command. Each subcommand imports the generator only when it runs, so that help and mistakes are quick. */
import { closeSync, fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { Command, CommanderError } from "commander";
import { VERSION } from "../host/node/package.ts";
import { InputError, RunError } from "../numerics/errors.ts";
import { harmless } from "../report/print/text.ts";
import { useHost } from "../study/host.ts";
import { compareCommand } from "./compare.ts";
import { convergeCommand } from "./converge.ts";
import { designCommand } from "./design.ts";
import { fitCommand } from "./fit.ts";
import { generateCommand } from "./generate.ts";
import { inspectCommand } from "./inspect.ts";
import { listCommand } from "./list.ts";
import { mergeCommand } from "./merge.ts";
import { newCommand } from "./new.ts";
import { playCommand } from "./play.ts";
import { reproduceCommand } from "./reproduce.ts";
import { runCommand } from "./run.ts";
import { semidiscreteCommand } from "./semidiscrete.ts";
import { another } from "./shared.ts";
import { solveCommand } from "./solve.ts";
import { stencilCommand } from "./stencil.ts";
import { sweepCommand } from "./sweep.ts";
import { tableauCommand } from "./tableau.ts";

const [FAILED, BAD_INPUT] = [1, 2];

const program = new Command("schemegen")
  .description("Declare a discretization of a PDE; derive it exactly; generate and run its solver.")
  .version(VERSION)
  .exitOverride()
  .hook("preAction", async () => useHost((await import("../host/node/host.ts")).nodeHost));
const commands = [
  playCommand,
  listCommand,
  solveCommand,
  newCommand,
  inspectCommand,
  designCommand,
  generateCommand,
  semidiscreteCommand,
  runCommand,
  convergeCommand,
  reproduceCommand,
  sweepCommand,
  mergeCommand,
  compareCommand,
  fitCommand,
  stencilCommand,
  tableauCommand,
];
for (const command of commands.filter((each) => /problem/.test(each.usage()) || each === listCommand))
  command
    .option("--allow-read <path>", "let the problem's tables read there too; may be repeated", another)
    .hook("preAction", async () => {
      const { allowRead } = await import("../host/node/tables.ts");
      for (const path of command.opts().allowRead ?? []) allowRead(path);
    });
for (const command of commands) program.addCommand(command.exitOverride());

function report(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const known = [CommanderError, InputError, RunError].some((kind) => error instanceof kind);
  const { message: text, stack } = error as Error;
  const message = known
    ? text.replace(/^error: /, "")
    : `schemegen itself failed: ${text} Please report it; SCHEMEGEN_DEBUG=1 shows where.`;
  // Commander has printed its own.
  if (!(error instanceof CommanderError))
    process.stderr.write(`error: ${harmless(process.env.SCHEMEGEN_DEBUG ? String(stack) : message)}\n`);
  const code = error instanceof CommanderError ? "invalid" : known ? (error as InputError | RunError).code : "internal";
  if (process.argv.includes("--json")) process.stdout.write(`${JSON.stringify({ error: message, code }, null, 2)}\n`);
  return error instanceof CommanderError || error instanceof InputError ? BAD_INPUT : FAILED;
}

// Whether anybody still reads, as after `| head`, changes neither the work nor the status. A full disk is a failure.
process.stderr.on("error", () => {});
process.stdout.on("error", ({ code = "" }: NodeJS.ErrnoException) => {
  if (["EPIPE", "ECONNRESET", "EIO"].includes(code) && !fstatSync(1).isFile()) return;
  if (!process.exitCode) process.stderr.write(`error: standard output cannot be written (${code}).\n`);
  process.exitCode ||= FAILED;
});

// Node aborts on exit if it cannot restore a terminal that has hung up, but passes over a closed one.
const terminals = [0, 1, 2].filter((stream) => isatty(stream));
process.on("exit", () => {
  for (const stream of terminals) if (!isatty(stream)) closeSync(stream);
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
