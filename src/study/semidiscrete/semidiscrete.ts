/** `semidiscrete`: a scheme's space on a problem, without its time rule. */
import { isCoupled } from "../../derive/nonlocal/coupled.ts";
import type { Program } from "../../derive/program/program.ts";
import { rowsOf } from "../../derive/program/stage.ts";
import { DT, fieldSymbol, hasJets, isFractional, jetSymbol, jetsIn, T } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { isSpectral, type Scheme } from "../../model/scheme/scheme.ts";
import type { Setting, Settings } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import type { Model } from "../../numerics/module/model.ts";
import type { SolverOptions } from "../../numerics/module/setup.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { LocalEquations } from "../../numerics/semidiscrete/local.ts";
import { SpectralEquations } from "../../numerics/semidiscrete/spectral.ts";
import { type Equations, type Semidiscrete, systemOn } from "../../numerics/semidiscrete/system.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { contains, substitute } from "../../symbolic/traverse.ts";
import { loadSource, sourceOf } from "../compile/source.ts";
import { host } from "../host.ts";
import { type ProblemInput, prepare, type SchemeInput } from "../load/prepare.ts";
import { quickNumbers } from "../load/quick-numbers.ts";

export interface SemidiscreteOptions extends Pick<SolverOptions, "functions"> {
  /** The number of intervals: one for every axis, or one for each. A list of knots implies it. */
  cells?: Setting;
  set?: Settings;
}

const varies = (e: Expr) => hasJets(e) || contains(e, T);
const refusal = (what: string, remedy = "Run it with a scheme's own steps.") =>
  new InputError(`no semi-discrete system is built for ${what}.`, remedy);

function timeless({ boundary, ...scheme }: Scheme, problem: Problem): Scheme {
  if (problem.movingBoundary) throw refusal("a boundary that moves");
  if (problem.absorbing) throw refusal("absorbing sides, whose conditions join levels in time");
  if (isCoupled(problem)) throw refusal("integrals, values at a point, lumped unknowns or a rate in a condition");
  if (problem.steady) throw refusal("a steady problem", "Write its equations with u_t, and give a span of time.");
  if (problem.boundState) throw refusal("a bound state");
  if (problem.equations.some(({ residual }) => isFractional(residual))) throw refusal("a fractional derivative");
  return {
    ...scheme,
    time: { tableau: { A: [[isSpectral(scheme) ? 0 : 1]], b: [1] } },
    linearize: "newton",
    // A Dirichlet end that is collocated too would have two equations for one value.
    boundary: boundary?.dirichlet ? { ...boundary, dirichlet: "rate" } : boundary,
    timeless: !isSpectral(scheme),
  };
}

function equationsOf(program: Program, model: Model): Equations {
  if (program.kind === "spectral") {
    const laws = program.form.laws.filter((law) => law.kind === "evolution");
    const isLinear = (e: Expr) => !contains(e, T) && !jetsIn(e).some((jet) => varies(differentiate(e, jetSymbol(jet))));
    const isPeriodic = model.axes.every(({ mesh }) => mesh.periodic);
    if (!laws.every(({ field, quantity }) => quantity === fieldSymbol(field) || (isPeriodic && isLinear(quantity))))
      throw refusal("this time derivative on a global basis", "Use splines, differences or elements.");
    const constrained = model.setting?.constrained ?? [];
    const evolving = [...model.fields.keys()].filter((name) => !constrained.includes(name));
    const isComplex = (name: string) => program.problem.complex.includes(name.replace(/_t$/, ""));
    return new SpectralEquations(
      model,
      evolving.flatMap((name) => (isComplex(name) ? partNames(name) : name)),
    );
  }
  const assembly = model.stages[0].assembly?.();
  if (!assembly) throw refusal("equations with integrals or values at a point");
  const partials = rowsOf(program.step[0]).flatMap(({ jacobian }) => [...jacobian.values()]);
  return new LocalEquations(model, assembly, !partials.some((e) => varies(substitute(e, DT, ZERO))));
}

export async function semidiscrete(
  scheme: SchemeInput,
  problem: ProblemInput,
  options: SemidiscreteOptions = {},
): Promise<Semidiscrete> {
  const cells = await quickNumbers("cells", options.cells);
  const prepared = await prepare(scheme, problem, options.set, { cells, open: true, change: timeless });
  const { program, declared, options: settings } = prepared;
  // On stencils only a plain stage can assemble its rows. On elements a tuned one can too, and is faster.
  const module = await loadSource(sourceOf(declared, !(declared.kind === "stencil" && declared.space.elements)));
  // Only some closures need the derivative in time of a function in a condition, so a missing one is noticed as it spreads.
  const given = options.functions ?? {};
  const lacking = Object.keys(given).flatMap((name) =>
    module.about.functions?.[name]?.includes("t") && !given[`${name}_t`] ? `${name}_t` : [],
  );
  const functions = { ...given, ...Object.fromEntries(lacking.map((name) => [name, () => Number.NaN])) };
  host.requireMemory(module, { ...settings, cells });
  const system = systemOn(module.createSolver({ ...settings, cells, functions }), (model) =>
    equationsOf(program, model),
  );
  if (!system.rate(system.time[0], system.initial).every(Number.isFinite))
    throw lacking.length
      ? new InputError("this space needs a derivative in time.", `Give ${lacking.join(" or ")} too.`, ["functions"])
      : new InputError("the right side is not finite at the start.", "Check the initial data and the coefficients.");
  system.warnings.unshift(...program.warnings);
  return system;
}
