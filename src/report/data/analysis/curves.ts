/** What a step does to waves and to the modes of a grid, in numbers that can be drawn. */

import { type Complex, distance, largestModulus, modulus, turned } from "../../../analyze/algebra/complex.ts";
import type { Grid } from "../../../analyze/grid.ts";
import { type Dispersion, dispersionOf } from "../../../analyze/problem/dispersion.ts";
import { inRealFields } from "../../../analyze/problem/real-fields.ts";
import { type Place, State } from "../../../analyze/problem/state.ts";
import { spectralFactors } from "../../../analyze/spectral/stability.ts";
import { followed, matched, phases } from "../../../analyze/stability/branches.ts";
import { spectrumOf } from "../../../analyze/stability/spectrum.ts";
import type { Waves } from "../../../analyze/stability/waves.ts";
import type { Posed, SpectralProgram } from "../../../derive/program/program.ts";
import { firstOrderForm } from "../../../derive/rewrite/first-order.ts";
import { evaluate } from "../../../symbolic/evaluate.ts";
import { decimal } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import type { SpectrumReport } from "./report.ts";
import { type Branch, inapplicable, noteOf, rounded, type WavesReport } from "./report.ts";

const POINTS = 64;

/** `reach` is the largest theta. */
export function describeWaves(
  waves: Pick<Waves, "grid" | "roots"> & { dispersion: Dispersion<Posed> },
  place: Place,
  reach = Math.PI,
): WavesReport {
  const { dt, spacings } = waves.grid;
  const theta = range(1, POINTS).map((k) => (reach * k) / POINTS);
  const rates = waves.dispersion.rates(place);
  const exact = followed(theta.map((each) => rates(each / spacings[0]).map(([re, im]): Complex => [re * dt, im * dt])));
  const sets = theta.map((each) => waves.roots({ place, thetas: spacings.map((_, axis) => (axis ? 0 : each)) }, dt));
  const factors = exact.map((rate) => rate.map(([re, im]) => turned(im, Math.exp(re))));
  // A root belongs to the mode of the equation that it follows on the long waves.
  const apart = (a: Complex[], b: Complex[]) =>
    a.slice(0, POINTS / 4).reduce((total, z, k) => total + distance(z, b[k]), 0);
  if (sets[0].length < Math.max(exact.length, 1)) return inapplicable("The step is singular.").waves;
  const branches = matched(factors, followed(sets), apart).map(
    (roots, k): Branch => ({
      modulus: roots.map((root) => rounded(modulus(root))),
      phase: phases(roots).map((angle) => rounded(angle)),
      ...(exact[k] && {
        exact: {
          modulus: exact[k].map(([re]) => rounded(Math.exp(re))),
          phase: exact[k].map(([, im]) => rounded(-im)),
        },
      }),
    }),
  );
  // A constraint leaves a root that is always zero.
  return {
    status: "numerical",
    theta,
    branches: branches.filter((each) => each.exact || Math.max(...each.modulus) > 1e-7),
  };
}

/** A root cannot be followed from wave to wave once a step turns it by much more than this. */
const MAX_PHASE = 4 * Math.PI;

/** A step is tried on a wave about constant fields, so the equation must be linearized about the same ones. */
function aboutConstants(program: Posed): Posed {
  const state = new State(program);
  const middle = state.data(state.within([0.5]));
  const values = [...program.problem.initial].map(([name, e]) => [name, evaluate(e, middle)] as const);
  const initial = new Map(values.map(([name, value]) => [name, decimal(Number.isFinite(value) ? value : 0)]));
  const problem = { ...program.problem, initial };
  return { ...program, problem, form: firstOrderForm(problem) };
}

/** With a global basis, all dissipation and dispersion come from the rule in time. */
export function describeSpectralWaves(program: SpectralProgram, grid: Grid): WavesReport {
  if (program.plansSteps) return inapplicable("The scheme plans its own steps.").waves;
  if (program.axes[0].kind !== "fourier") return inapplicable("The basis of the first axis is not one of waves.").waves;
  const dispersion = dispersionOf(aboutConstants(inRealFields(program)));
  const place = dispersion.state.within([0.5]);
  const [factors, rates] = [spectralFactors(program, grid, dispersion), dispersion.rates(place)];
  const { spacings, dt } = grid;
  let reach = Math.PI;
  while (reach > 0.01 && rates(reach / spacings[0]).some(([, im]) => Math.abs(im) * dt > MAX_PHASE)) reach /= 2;
  const roots = ({ thetas }: { thetas: readonly number[] }) =>
    factors({ place, numbers: thetas.map((theta, axis) => theta / spacings[axis]) }, dt);
  const { note } = noteOf(
    "The fields and the coefficients are those of the middle of the domain, taken as constant.",
    reach < Math.PI && "Shorter waves turn too fast to be followed.",
  );
  return { note, ...describeWaves({ grid, dispersion, roots }, place, reach) };
}

/** The most unknowns of a spectrum, and of one on a grid that the user chose. */
const MAX_UNKNOWNS = { usual: 140, chosen: 260 };

export function describeSpectrum(waves: Waves, place: Place, isChosen: boolean): SpectrumReport {
  const found = spectrumOf(waves, place, MAX_UNKNOWNS[isChosen ? "chosen" : "usual"]);
  if (typeof found === "string") return inapplicable(`It is not computed, since ${found}.`).spectrum;
  const { cells, eigenvalues } = found;
  return {
    status: "numerical",
    ...noteOf(
      !waves.program.form.boundary.some(Boolean) && "With no ends, the modes are the grid's waves.",
      place.shape && "They are those of one branch of the scheme, on monotone data.",
      cells.join() !== waves.grid.cells.join() && "The grid is cut down to fewer cells of the same width.",
    ),
    cells,
    eigenvalues: eigenvalues.map(([re, im]) => [rounded(re), rounded(im)]),
    radius: largestModulus(eigenvalues),
  };
}
