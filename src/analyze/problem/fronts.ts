/** Whether the equations of a problem leave a front sharp, and whether its data hold one. No scheme plays a part. */

import type { Posed } from "../../derive/program/program.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import { hasJets, highestDerivative, jetSymbol, jetsIn, rankOf } from "../../model/jets.ts";
import { hasMemory } from "../../model/problem/caputo.ts";
import { switchesIn } from "../../model/problem/jumps.ts";
import { highestOrders, type Problem, residualsOf } from "../../model/problem/problem.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { jumpAtSeam, statedSides } from "./agreement.ts";
import { dispersionOf } from "./dispersion.ts";
import { withData } from "./features/breaks.ts";
import { featuresOf } from "./features/features.ts";
import type { State } from "./state.ts";
import { carriedWaves, initialJump } from "./transport.ts";

/** How the equations carry a steep front. */
export interface Carriage {
  /** Nothing smooths a front, or too little for any grid to show. Otherwise it is thin, but a fine grid resolves it. */
  sharp: boolean;
  /** The Péclet number of the whole domain, which is infinite for a hyperbolic equation. */
  peclet: number;
  /** The speeds depend on the fields. Smooth data may then steepen, and only a conservative scheme moves a shock rightly. */
  nonlinear: boolean;
  /** Where the data jump, as a clause. */
  jump?: string;
}

/** The Péclet numbers of the whole domain above which a front is thin, and above which it counts as a jump. */
const [THIN, SHARP] = [2e4, 2e6];
/** The waves that are compared have a length of about this share of the domain. */
const WAVELENGTH = 1e-3;

/** Whether the equations carry a jump along and never smooth it: none has more derivatives in space than in time. */
export function isHyperbolic({ equations }: Problem): boolean {
  const jets = equations.map(({ residual }) => jetsIn(residual));
  const highest = jets.map((own) => [highestDerivative(own), Math.max(...own.map(({ t }) => t))]);
  return highest.some(([space]) => space) && highest.every(([space, time]) => space <= time);
}

/** Whether the equations are of convection and diffusion, with no constraint that ties distant places together. */
function convects(problem: Problem): boolean {
  const jets = residualsOf(problem).map((residual) => jetsIn(residual));
  const local = jets.every((own) => own.some(({ t }) => t) || highestDerivative(own) === 0);
  return (
    local && jets.flat().every((jet) => rankOf(jet) + 2 * jet.t <= 2) && jets.flat().some((jet) => rankOf(jet) === 1)
  );
}

/** A jump in a slope on the side leaves only a kink in a wave of second order. */
function jumpOnSide(state: State<Posed>, span: number, small: number): string | undefined {
  const { problem } = state.program;
  const found = statedSides(state)
    .flatMap(({ conditions }) => conditions)
    .filter(({ residual }) => switchesIn(residual).length > 0)
    .filter(({ residual }) => highestOrders(problem).time === 1 || highestDerivative(jetsIn(residual)) === 0)
    .find(({ residual }) => featuresOf(withData(problem, [residual]), span, small).some(({ jump }) => jump));
  return found && `a jump enters by the condition "${found.text}"`;
}

/** Undefined if every front is soon smoothed. A jump counts if it is above `small`, as a share of its field. */
export function carriageOf(problem: Problem, span: number, small: number): Carriage | undefined {
  const { complex, polar, movingBoundary, source } = problem;
  if (complex.length || polar || movingBoundary || source || hasMemory(problem)) return undefined;
  const hyperbolic = isHyperbolic(problem);
  if (!(hyperbolic || convects(problem))) return undefined;
  // Of a scheme, the state reads only the parameters.
  const dispersion = dispersionOf({
    scheme: { parameters: [] },
    problem,
    form: firstOrderForm(problem),
  } as unknown as Posed);
  const { state } = dispersion;
  const widths = state.domain.map(({ left, right }) => WAVELENGTH * (right - left));
  const waves = hyperbolic ? [] : widths.flatMap((h, axis) => carriedWaves(dispersion, axis, h));
  const [frequency, damping] = [0, 1].map((k) => Math.max(0, ...waves.map((wave) => wave[k])));
  const peclet = hyperbolic ? Number.POSITIVE_INFINITY : frequency / damping / WAVELENGTH;
  if (!(peclet > THIN)) return undefined;
  const jumps = widths.map((h, axis) => {
    const name = problem.fields.find((field) => jumpAtSeam(state, field, axis, small));
    return initialJump(state, axis, h, small) ?? (name && `the initial ${name} jumps where the domain wraps around`);
  });
  return {
    sharp: peclet > SHARP,
    peclet,
    nonlinear: residualsOf(problem).some((residual) =>
      jetsIn(residual).some((jet) => rankOf(jet) + jet.t > 0 && hasJets(differentiate(residual, jetSymbol(jet)))),
    ),
    jump: jumps.find(Boolean) ?? jumpOnSide(state, span, small),
  };
}
