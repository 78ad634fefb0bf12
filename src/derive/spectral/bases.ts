/** A global basis as a discretization of space. It has no rows to derive, and turns each stage into a solve on whole fields. */

import { jetSymbol, jetsIn, mapJets, SPACINGS, T } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { requireThat } from "../../numerics/transforms/checks.ts";
import { isReal } from "../../symbolic/complex.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, sub } from "../../symbolic/expr.ts";
import { dependsOn, isConstant, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import type { Discretization, OnBases, SpectralProgram } from "../program/program.ts";
import { mapStatement } from "../program/statements.ts";
import { inParts, requireFreeNames } from "../rewrite/complex.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { floatingFields } from "../rewrite/floating.ts";
import { complexIn } from "../rewrite/form.ts";
import { densities } from "../rewrite/invariants.ts";
import { inRotatingFrame } from "../rewrite/rotating.ts";
import { imposing, levelAt, OLD, valueAt } from "../time/plan.ts";
import type { Stepping } from "../time/stepping.ts";
import { readAxes } from "./axes.ts";
import { requireGlobal } from "./limits.ts";
import { withSolvesWrittenOut } from "./linearized.ts";
import { withScalarsAsCalls } from "./scalars.ts";
import { type PosedOnAxes, stageStatement } from "./stages.ts";
import { expressionsOf, type ModalStatement } from "./statements.ts";
import { withSuperposition } from "./superposed.ts";

/** The level that holds the initial data until they are fitted. */
const DATA = "data";

/** The data at the nodes. The conditions then replace the values at the ends, and a constraint gives a field that has none. */
function initialValues(posed: PosedOnAxes): ModalStatement[] {
  const { form, problem } = posed;
  const level = form.boundary.some(Boolean) || form.fields.some(({ solved }) => solved) ? DATA : OLD.name;
  const atStart = (e: Expr) =>
    substitute(
      mapJets(e, (jet) => jetSymbol({ ...jet, level: jet.level ?? level })),
      T,
      problem.time[0],
    );
  const data = form.fields.flatMap(({ name, initial, velocity }) => [
    [valueAt(name, level), initial] as const,
    ...(velocity ? [[valueAt(name, OLD.name, 1), velocity] as const] : []),
  ]);
  // In a turning frame a velocity takes derivatives of its field, so it must come after that.
  const readsFields = ([, e]: (typeof data)[number]) => jetsIn(e).some((jet) => !jet.level);
  const assignments = [data.filter((each) => !readsFields(each)), data.filter(readsFields)]
    .filter((group) => group.length > 0)
    .map((group): ModalStatement => {
      const values = new Map(group.map(([value, e]) => [value, atStart(e)]));
      return { kind: "assign", text: "the initial values", values };
    });
  if (level === OLD.name) return assignments;
  const fit = imposing("the initial fit", OLD, (field) => valueAt(field, DATA));
  return [...assignments, stageStatement({ ...fit, converges: true }, posed, DATA)];
}

/** Refuses what the problem's values already fail, and leaves to the solver what other values could. */
function openRequirements(
  { requirements }: Pick<Stepping, "requirements">,
  { parameters }: Problem,
): Stepping["requirements"] {
  const values = parameterValues(parameters);
  for (const [test, reason] of requirements) {
    const settled = !dependsOn(test, ({ scope }) => scope === "scheme");
    if (settled) requireThat(Boolean(evaluate(inParts([])(test)[0], values)), reason);
  }
  return new Map([...requirements].filter(([test]) => !isConstant(test)));
}

export const BASES: Discretization<OnBases, ModalStatement> = {
  kind: "spectral",

  pose(scheme, stated) {
    requireGlobal(scheme, stated);
    readAxes(scheme, stated);
    return blaming("problem", () => {
      requireFreeNames(stated);
      const problem = stated.rotatingFrame ? inRotatingFrame(stated, stated.rotatingFrame) : stated;
      return { scheme, problem, form: firstOrderForm(problem) };
    });
  },

  adapt: (stepping, scheme) => withSolvesWrittenOut(withSuperposition(stepping), scheme),

  discretize({ scheme, problem }, { form, time }) {
    const posed = { scheme, problem, form, axes: readAxes(scheme, problem) };
    // A density names no level, but for the last increment where a formula carries no velocity.
    const atLevels = (density: Expr) =>
      mapJets(density, (jet) => {
        const at = (level: string) => jetSymbol({ ...jet, level });
        return jet.level?.startsWith("Δ") ? sub(at(OLD.name), at(levelAt(-1).name)) : at(jet.level ?? OLD.name);
      });
    const invariants = blaming("problem", () => densities(problem, form));
    const complex = complexIn(form, problem);
    return {
      semidiscrete: {
        ...posed,
        kind: "spectral",
        floating: floatingFields(problem, !time.equations),
        // Steps may pass through complex values on their way to a real one.
        real: time.equations ? [] : form.fields.map(({ name }) => name).filter((name) => !complex.includes(name)),
        invariants: new Map([...invariants].map(([name, density]) => [name, atLevels(density)])),
        warnings: [],
      },
      fit: initialValues(posed),
      lower: (statement) =>
        mapStatement(statement, (each) => (each.kind === "solve" ? stageStatement(each, posed) : each)),
    };
  },
};

/** Checks the statements of a program on a global basis, and finds whether its values must be complex. */
export function spectralProgramOf(lowered: OnBases & Stepping<ModalStatement>): SpectralProgram {
  const program = withScalarsAsCalls(lowered);
  const { problem, fit, startup, step } = program;
  const formulas = expressionsOf([...fit, ...startup.flat(), ...step]);
  if (symbolsOf(...formulas).some((symbol) => SPACINGS.includes(symbol)))
    throw new InputError("the width of a cell is for local stencils only.", "Write the rule without h.", ["time"]);
  return {
    ...program,
    requirements: openRequirements(program, problem),
    complex: problem.complex.length > 0 || !formulas.every((e) => isReal(e, () => false)),
  };
}
