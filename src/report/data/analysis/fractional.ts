/**
 * What `inspect` says of a rule for a fractional derivative. Its space is judged on the counterpart, which is the equation of the
 * next whole order in time.
 */

import { type Conjecture, check, type Outcome, unchecked } from "../../../analyze/check/claim.ts";
import { errorInTime, noGrowth, orderOnProblem, smoothOrder } from "../../../analyze/check/fractional.ts";
import { CompiledStep } from "../../../analyze/check/step.ts";
import { errorOfJet, fractionalOrders, orderOfJet } from "../../../analyze/fractional/orders.ts";
import { counterpartOf, fractionalVerdict, lagsTerms, stabilityDoubt } from "../../../analyze/fractional/verdict.ts";
import type { Grid } from "../../../analyze/grid.ts";
import type { State } from "../../../analyze/problem/state.ts";
import type { Posed } from "../../../derive/program/program.ts";
import { velocityOf } from "../../../derive/rewrite/form.ts";
import { jetSymbol, jetsIn, mapJets, show } from "../../../model/jets.ts";
import { call, sub, sum, ZERO } from "../../../symbolic/expr.ts";
import { once } from "../deferred.ts";
import { type Abbreviations, joined } from "../notation/formulas.ts";
import type { Checked } from "./evidence.ts";
import { type Claimed, withEvidence } from "./evidence.ts";
import { examine } from "./examination.ts";
import { orderFindings } from "./findings.ts";
import { inapplicableParts, type StepErrorReport } from "./report.ts";

const NO_FACTOR = "Each step weighs all the earlier ones, so no one factor multiplies a wave.";
const WHY_STABLE =
  "The space adds no growth to the equation of the next whole order, and the weights of the history are positive and fall.";

/** The leading terms of each equation. `inSpace` has those of the counterpart. */
function stepErrorOf(
  state: State<Posed>,
  order: number,
  inSpace: StepErrorReport["equations"],
  data: Abbreviations,
): StepErrorReport {
  const { problem, form } = state.program;
  const equations = problem.equations.flatMap(({ residual }) => {
    const derivatives = jetsIn(residual).filter(({ t }) => t);
    if (derivatives.length === 0) return [];
    const [{ field }] = derivatives.sort((a, b) => b.t - a.t);
    const right = sub(
      ZERO,
      mapJets(residual, ({ t }) => (t ? ZERO : undefined)),
    );
    const left = sum([residual, right]);
    // The counterpart's terms are those of an equation that is solved for its one derivative in time.
    const alike = derivatives.length === 1 && left === jetSymbol(derivatives[0]);
    const law = velocityOf(form, field)?.name ?? field;
    const found = (inSpace.find((each) => each.field === law)?.terms ?? []).filter(({ dt }) => dt === 0);
    const ofSpace = alike ? found : found.slice(0, 1).map((term) => ({ ...term, formula: null }));
    const leading = derivatives.filter((jet) => orderOfJet(jet, residual, state) === order);
    const inTime = sum(leading.map((jet) => errorOfJet(jet, residual, (s) => call("zeta", s))));
    // At order 2 the mean of two levels has a term too, and at order 1 so has a factor that lags.
    const known = inTime !== ZERO && order < 2 && !lagsTerms(state.program);
    const terms = [...ofSpace, { h: 0, dt: order, formula: known ? data.text(inTime) : null }].map((term) => ({
      ...term,
      formula: term.formula ?? (term.dt ? `O(dt^${term.dt})` : `O(h^${term.h})`),
    }));
    const total = joined(terms.map(({ formula }) => formula));
    return { field, terms, residual: total, modified: `${show(left)} = ${data.text(right)} - (${total})` };
  });
  const note = "This holds for a smooth solution, with dt the step at hand. zeta is Riemann's function.";
  return { status: "exact", note, equations };
}

export function examineFractional(step: CompiledStep, grid: Grid | undefined, data: Abbreviations): Checked {
  const { program, dispersion } = step;
  const counterpart = counterpartOf(program);
  const whole = withEvidence(
    examine(counterpart, grid, false, data),
    new CompiledStep(counterpart, step.compile),
    grid,
  );
  const orders = fractionalOrders(program);
  const verdict = once(() => fractionalVerdict(program, whole.verdict(), grid));
  const doubt = once(() =>
    !grid || lagsTerms(program)
      ? "the limit of the terms that are not solved for is not analyzed"
      : stabilityDoubt(program, whole.verdict(), grid),
  );
  const stepError = once(() =>
    stepErrorOf(dispersion.state, orders.smooth, whole.parts.stepError?.()?.equations ?? [], data),
  );

  /** A claim holds of the space and of the time, and is checked if both parts are. */
  const ofBoth = (key: Claimed, conjecture: Conjecture<unknown>) =>
    once((): Pick<Outcome<unknown>, "evidence" | "note"> => {
      const [inTime, evidence] = [check(conjecture, step), whole.claims[key]().evidence];
      const spectral = verdict().order.space === "spectral";
      if (inTime.evidence !== "checked" || spectral) return inTime;
      const inSpace = `The part in space is ${evidence}, on the equation of the next whole order.`;
      return { evidence: evidence === "checked" ? evidence : "unchecked", note: `${inTime.note} ${inSpace}` };
    });
  const none = () => unchecked("there is none");
  const stable = once(() => (grid && !doubt() ? check(noGrowth(grid), step) : none()));
  const claims = {
    order: ofBoth("order", smoothOrder(orders)),
    expectedOrder: ofBoth("expectedOrder", orderOnProblem(orders)),
    stepError: ofBoth("stepError", errorInTime(orders)),
    amplification: none,
    waves: none,
    stable,
    stepLimit: stable,
  };
  const parts: Checked["parts"] = {
    truncation: () => ({ space: {} }),
    order: () => verdict().order,
    stable: () => (doubt() ? null : true),
    stepError,
    ...inapplicableParts(NO_FACTOR, "amplification", "waves"),
    stepLimit: () =>
      doubt()
        ? { status: "not applicable", note: `None is derived, since ${doubt()}.` }
        : { status: "numerical", note: WHY_STABLE, verdict: "stable for every step", scan: [] },
    findings: () => orderFindings(verdict()),
  };
  return { parts, claims, verdict, writeFormulas: stepError };
}
