/** From a scheme and a problem to their program: laws, then a time rule and a space that are chosen apart, then statements. */

import { formulasOf } from "../model/problem/formulas.ts";
import { contactWarnings } from "../model/problem/interfaces.ts";
import { hasInterface } from "../model/problem/jumps.ts";
import type { Problem } from "../model/problem/problem.ts";
import { isSpectral, type Scheme } from "../model/scheme/scheme.ts";
import { InputError } from "../numerics/errors.ts";
import { ZERO } from "../symbolic/expr.ts";
import { withPotentialFields } from "./carry/stepping.ts";
import { averagesData, Layering } from "./layered/layered.ts";
import { withNonlocalTerms } from "./nonlocal/program.ts";
import { jumpWarnings } from "./nonlocal/quadrature.ts";
import { withParts } from "./parts/named.ts";
import type { Discretization, LocalProgram, Program, Semidiscrete } from "./program/program.ts";
import { shellsOf } from "./rewrite/conservative.ts";
import { geometryOf } from "./space/geometry.ts";
import { requireAdaptable } from "./space/knots.ts";
import { stencils } from "./space/local.ts";
import { BASES, spectralProgramOf } from "./spectral/bases.ts";

import { steppingOf } from "./time/rule.ts";
import { forProblem } from "./time/settling.ts";
import type { Stepping } from "./time/stepping.ts";
import { finiteVolumes } from "./volumes/volumes.ts";

function programOn<System extends Semidiscrete, S>(
  space: Discretization<System, S>,
  scheme: Scheme,
  problem: Problem,
): System & Stepping<S> {
  requireAdaptable(scheme, problem);
  const posed = withParts(space.pose, scheme, withPotentialFields(scheme, problem));
  const declared = steppingOf(posed, problem);
  const stepping = space.adapt?.(declared, posed.scheme) ?? declared;
  const { semidiscrete, fit, lower } = space.discretize(posed, stepping);
  const { startup, step, embedded, time } = stepping;
  // A start that serves several levels is lowered once, and so is emitted once.
  const starts = new Map([...new Set(startup.flat())].map((each) => [each, lower(each, true)]));
  const statements: Stepping<S> = {
    ...stepping,
    fit: [...fit, ...stepping.fit.map((each) => lower(each, false))],
    startup: startup.map((list) => list.map((each) => starts.get(each) as S)),
    step: step.map((each) => lower(each, false)),
    embedded: embedded && lower(embedded, false),
    projection: stepping.projection && lower(stepping.projection, false),
  };
  const warnings = [time.formula, stepping, semidiscrete].flatMap((each) => each?.warnings ?? []);
  return { ...statements, ...semidiscrete, warnings };
}

/** The program that runs on layered media, whose rows read tables of the data's means. */
function onLayers({ form }: LocalProgram, scheme: Scheme, problem: Problem, layering: Layering): LocalProgram {
  const namedParts = form.laws.flatMap((law) => (law.kind === "evolution" ? [...(law.parts?.values() ?? [])] : []));
  if (namedParts.some((part) => part !== ZERO))
    throw new InputError(
      "the data break in space, and the mean of a flux over a cell is not the sum of the means of its named parts.",
      "Split by classes of terms, such as `diffusion`; or smooth the data with tanh.",
    );
  try {
    return deriveOnStencils(scheme, problem, layering);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The same derivation has succeeded on the data themselves, so only their means can have made this one fail.
    throw new InputError(
      "the data break in space, and this needs a formula for them where the flux form has only their means over cells.",
      "Take no derivative of the equation in space, and use a tableau in time; or smooth the data with tanh.",
      error.path,
    );
  }
}

/** The program that runs, where its rows are not smooth and alike, as those of the `analyzed` one must be. */
function runningProgram(analyzed: LocalProgram, declared: Scheme, problem: Problem): LocalProgram | undefined {
  const scheme = { ...declared, running: true };
  if (scheme.space.volumes) return deriveOnStencils(scheme, problem);
  const geometry = geometryOf({ ...analyzed.scheme, running: true });
  const layering = averagesData(scheme) && Layering.of(analyzed.problem, Boolean(scheme.time.terms), geometry);
  if (layering) return onLayers(analyzed, scheme, problem, layering);
  return analyzed.space.knots || shellsOf(scheme, problem) ? deriveOnStencils(scheme, problem) : undefined;
}

export function deriveOnStencils(scheme: Scheme, problem: Problem, layering?: Layering): LocalProgram {
  const space = scheme.space.volumes ? finiteVolumes(scheme) : stencils(layering);
  const program: LocalProgram = {
    ...programOn(space, scheme, problem),
    running: () => (scheme.running ? undefined : runningProgram(program, scheme, problem)),
  };
  return program;
}

export function derive(declared: Scheme, stated: Problem): Program {
  const scheme = forProblem(declared, stated);
  const program = withNonlocalTerms(scheme, stated, (problem) =>
    isSpectral(scheme) ? spectralProgramOf(programOn(BASES, scheme, problem)) : deriveOnStencils(scheme, problem),
  );
  // Where the data are averaged over cells, so are the probes.
  const isAveraged = averagesData(scheme) && formulasOf(stated).some((e) => hasInterface(e));
  const ofProbes = isAveraged ? [] : jumpWarnings([...stated.probes.values()], stated, isSpectral(scheme));
  const warnings = [...new Set([...program.warnings, ...ofProbes, ...contactWarnings(stated)])];
  return { ...program, warnings, ...(stated.steady && { plansSteps: true }) };
}
