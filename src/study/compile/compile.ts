/** `compile` and `generate`: the solver of a scheme on a problem, as a module or as source. */
import { judgeAndCheck } from "../../analyze/check/verdict.ts";
import type { Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import { host } from "../host.ts";
import { type ProblemInput, prepare, type SchemeInput, solverOf } from "../load/prepare.ts";
import { type BackendOptions, isNative } from "./backend.ts";
import type { SolverModule } from "./compiled.ts";
import { compiledStep, sourceOf } from "./source.ts";

export interface CompileOptions extends BackendOptions {
  /** New defaults for parameters of the scheme and the problem. */
  set?: Settings;
}

export interface GenerateOptions extends CompileOptions {
  /** Inlines `schemegen/numerics`, so that the module imports nothing. */
  standalone?: boolean;
  /** Writes the solver for a reader, with each row once and no tuning. Its results are the same to round-off. */
  plain?: boolean;
  /** Hears what is doubtful whatever the grid, such as an inconsistent scheme. */
  onWarning?: (warning: string) => void;
}

/** These lines end the header of a module. Under `noUncheckedIndexedAccess` every read in every stencil would need a `!`. */
const CHECKED = `// The types were checked in strict mode when this file was written, and a project's own options do not apply to it.
// @ts-nocheck
`;

/** The source of the module, with its types not yet checked. */
export async function emitted(scheme: SchemeInput, problem: ProblemInput, options: GenerateOptions): Promise<string> {
  const { program } = await prepare(scheme, problem, options.set, { open: true });
  if (options.onWarning) {
    const analyzed = program.problem.functions.length ? (await prepare(scheme, problem, options.set)).program : program;
    for (const warning of judgeAndCheck(compiledStep(analyzed)).warnings) options.onWarning(warning);
  }
  return sourceOf(program, options.plain);
}

export async function generate(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: GenerateOptions = {},
): Promise<string> {
  if (options.backend === "wasm")
    throw new InputError(
      "WebAssembly is made from a module as it is loaded, and has no file.",
      "Leave this out, and give it to `run` or `compile` instead.",
      ["backend"],
    );
  const clash = isNative(options) && (["standalone", "plain"] as const).find((key) => options[key]);
  if (clash) {
    const reason = "the C holds only the tuned loops, and is no solver by itself.";
    throw new InputError(reason, "Leave out one of the two options.", [clash]);
  }
  const written = await emitted(scheme, problem, options);
  if (isNative(options)) return (await host.native()).sourceInC(written);
  if (!host.typescript) {
    if (!options.standalone) return written;
    throw new InputError("a browser cannot inline the numerics.", "Do this under Node.", ["standalone"]);
  }
  const { inlineNumerics, typeCheck } = await host.typescript();
  const source = options.standalone ? inlineNumerics(written) : written;
  typeCheck(source);
  return source.replace(/^$/m, CHECKED);
}

export async function compile(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: CompileOptions = {},
): Promise<SolverModule> {
  return solverOf(scheme, problem, options.set, options);
}
