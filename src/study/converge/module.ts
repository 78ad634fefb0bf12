/** A refinement study of a generated module. A module holds no derivation, so the study expects no order. */
import { InputError } from "../../numerics/errors.ts";
import type { SolverNames, SolverOptions } from "../../numerics/module/setup.ts";
import type { ConvergenceReport } from "../../report/data/results/run.ts";
import { type SolverModule, withDefaults } from "../compile/compiled.ts";
import { MAX, MEAN } from "../run/distance.ts";
import { type Refinement, RefinementRuns, readPlan } from "./runs.ts";

export interface ModuleConvergeOptions<Names extends SolverNames = SolverNames>
  extends Refinement,
    Pick<SolverOptions<Names>, "parameters" | "schemeParameters" | "functions" | "tables" | "given" | "detail"> {
  /** The largest error by default. The mean is for a solution with jumps. */
  norm?: "max" | "mean";
}

/** What a caller has given as a module, with its names forgotten. */
export function moduleIn(given: unknown): SolverModule {
  if (typeof Object(given).createSolver === "function") return given as SolverModule;
  throw new InputError("this is not a solver's module.", "Give all of it, from `import * as` or from `await compile`.");
}

export async function converge<Names extends SolverNames>(
  module: SolverModule<Names>,
  options: ModuleConvergeOptions<NoInfer<Names>>,
): Promise<ConvergenceReport> {
  const {
    parameters,
    schemeParameters,
    functions,
    tables,
    given,
    detail,
    norm = "max",
  } = (options ?? {}) as ModuleConvergeOptions;
  const measure = [MAX, MEAN].find(({ name }) => name === norm);
  if (!measure) throw new InputError(`"${norm}" is no norm.`, "Give max or mean.", ["norm"]);
  const configured = withDefaults(moduleIn(module), { parameters, schemeParameters, functions, tables, given, detail });
  return RefinementRuns.of(readPlan(options ?? {}), configured)
    .advance()
    .report(measure);
}
