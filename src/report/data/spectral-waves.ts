/** Dissipation and dispersion with a global basis, where they come from the rule in time. */

import type { Grid } from "../../analyze/grid.ts";
import { dispersionOf } from "../../analyze/problem/dispersion.ts";
import { inRealFields } from "../../analyze/problem/real-fields.ts";
import { State } from "../../analyze/problem/state.ts";
import { factorsOf } from "../../analyze/spectral/stability.ts";
import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { decimal } from "../../symbolic/expr.ts";
import type { WavesReport } from "./analysis.ts";
import { describeWaves } from "./curves.ts";

/** A root cannot be followed from wave to wave once a step turns it by much more than this. */
const MAX_PHASE = 4 * Math.PI;

/** A step is tried on a wave about constant fields, so the equation must be linearized about the same ones. */
function levelled(program: Posed): Posed {
  const state = new State(program);
  const middle = state.data(state.within([0.5]));
  const values = [...program.problem.initial].map(([name, e]) => [name, evaluate(e, middle)] as const);
  const initial = new Map(values.map(([name, value]) => [name, decimal(Number.isFinite(value) ? value : 0)]));
  const problem = { ...program.problem, initial };
  return { ...program, problem, form: firstOrderForm(problem) };
}

export function describeSpectralWaves(program: SpectralProgram, grid: Grid): WavesReport {
  if (program.plansSteps || program.axes[0].kind !== "fourier") {
    const note = program.plansSteps
      ? "The scheme plans its own steps."
      : "The basis of the first axis is not one of waves.";
    return { status: "not applicable", note, theta: [], branches: [] };
  }
  const dispersion = dispersionOf(levelled(inRealFields(program)));
  const place = dispersion.state.within([0.5]);
  const [factors, rates] = [factorsOf(program, dispersion), dispersion.rates(place)];
  const { spacings, dt } = grid;
  let reach = Math.PI;
  while (reach > 0.01 && rates(reach / spacings[0]).some(([, im]) => Math.abs(im) * dt > MAX_PHASE)) reach /= 2;
  const roots = ({ thetas }: { thetas: readonly number[] }) =>
    factors({ place, numbers: thetas.map((theta, axis) => theta / spacings[axis]) }, dt);
  const cut = reach < Math.PI ? " Shorter waves turn too fast to be followed." : "";
  const note = `The fields and the coefficients are those of the middle of the domain, taken as constant.${cut}`;
  return { note, ...describeWaves({ grid, dispersion, roots }, place, reach) };
}
