/** From a scheme with a global basis and a problem to their discrete system. */

import { hasJets, jetSymbol, mapJets, SPACINGS, T } from "../../model/jets.ts";
import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem.ts";
import type { Scheme } from "../../model/scheme.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { requireThat } from "../../numerics/spectral/checks.ts";
import { isReal } from "../../symbolic/complex.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { type Expr, sub } from "../../symbolic/expr.ts";
import { dependsOn, isConstant, substitute, symbolsOf } from "../../symbolic/traverse.ts";
import { inParts, requireFreeNames } from "../rewrite/complex.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import { complexIn } from "../rewrite/form.ts";
import { densities } from "../rewrite/invariants.ts";
import { inRotatingFrame } from "../rewrite/rotating.ts";
import { levelAt, OLD } from "../time/plan.ts";
import { readAxes } from "./axes.ts";
import { requireGlobal } from "./classes.ts";
import { imposing, stepByLevels } from "./levels.ts";
import { type Setting, stageStatement } from "./stages.ts";
import { stepBySteps } from "./steps.ts";
import { expressionsOf, type SpectralSystem, type Statement, type Stepping, valueAt } from "./system.ts";

const DATA = "data";

/** The data at the nodes. The conditions then replace the values at the ends, and a constraint gives a field that has none. */
function initialValues(setting: Setting): Statement[] {
  const { form, problem } = setting;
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
  // In a turning frame a velocity takes derivatives of its field, so it comes second.
  const assignments = [false, true]
    .map(
      (later) =>
        new Map(
          data
            .filter(([, e]) => hasJets(mapJets(e, (jet) => (jet.level ? T : undefined))) === later)
            .map(([value, e]) => [value, atStart(e)]),
        ),
    )
    .filter(({ size }) => size)
    .map((values): Statement => ({ kind: "assign", text: "the initial values", values }));
  if (level === OLD.name) return assignments;
  const fit = imposing("the initial fit", OLD, (field) => valueAt(field, DATA));
  return [
    ...assignments,
    stageStatement(fit, { ...setting, scheme: { ...setting.scheme, linearize: "newton" } }, DATA),
  ];
}

/** Refuses what the problem's values already fail, and leaves to the solver what other values could. */
function openRequirements({ requirements }: Stepping, { parameters }: Problem): Stepping["requirements"] {
  const values = parameterValues(parameters, () => undefined);
  for (const [test, reason] of requirements) {
    const settled = !dependsOn(test, ({ scope }) => scope === "scheme");
    if (settled) requireThat(Boolean(evaluate(inParts([])(test)[0], values)), reason);
  }
  return new Map([...requirements].filter(([test]) => !isConstant(test)));
}

export function deriveSpectral(scheme: Scheme, stated: Problem): SpectralSystem {
  requireGlobal(scheme, stated);
  const axes = readAxes(scheme, stated);
  const { problem, form } = blaming("problem", () => {
    requireFreeNames(stated);
    const turned = stated.rotatingFrame ? inRotatingFrame(stated, stated.rotatingFrame) : stated;
    return { problem: turned, form: firstOrderForm(turned) };
  });
  const setting = { scheme, problem, form, axes, complex: complexIn(form, problem) };
  const stepping = scheme.time.steps ? stepBySteps(setting) : stepByLevels(setting);
  const fit = [...initialValues({ ...setting, form: stepping.form }), ...stepping.fit];
  // A density names no level, but for the last increment where a formula carries no velocity.
  const atLevels = (density: Expr) =>
    mapJets(density, (jet) => {
      const at = (level: string) => jetSymbol({ ...jet, level });
      return jet.level?.startsWith("Δ") ? sub(at(OLD.name), at(levelAt(-1).name)) : at(jet.level ?? OLD.name);
    });
  const invariants = blaming("problem", () => densities(problem, stepping.form));
  const formulas = expressionsOf([...fit, ...stepping.startup.flat(), ...stepping.step]);
  if (symbolsOf(...formulas).some((symbol) => SPACINGS.includes(symbol)))
    throw new InputError("the width of a cell is for local stencils only.", "Write the rule without h.", ["time"]);
  return {
    ...stepping,
    kind: "spectral",
    scheme,
    problem,
    axes,
    fit,
    requirements: openRequirements(stepping, problem),
    complex: problem.complex.length > 0 || !formulas.every((e) => isReal(e, () => false)),
    invariants: new Map([...invariants].map(([name, density]) => [name, atLevels(density)])),
    warnings: stepping.time?.formula?.warnings ?? [],
  };
}
