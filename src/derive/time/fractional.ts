/**
 * The L1 rule, which takes each field as linear within a step. A fractional derivative at the new level is then a multiple of the
 * step's increment, plus a history that the solver keeps as one more level of the field. So the step is one stage, on any space.
 */

import { DT, type Jet, jetSymbol, jetsIn, mapJets, totalDerivative } from "../../model/jets.ts";
import { hasMemory } from "../../model/problem/caputo.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { add, call, div, type Expr, HALF, mul, neg, ONE, pow, sub, ZERO } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import type { Posed } from "../program/program.ts";
import { type Evolution, evolutionsOf, type Form, hasHistory, velocityOf } from "../rewrite/form.ts";
import { atLevel, type Balance, type Level, NEW, OLD } from "./plan.ts";
import { ONE_STEP, type Remembered, type Stepping, type TimeRule } from "./stepping.ts";

/** Far below the error of any number of steps that can be taken. */
const TOLERANCE = "1e-10";

export const declaredL1 = ({ time: { l1 } }: Scheme) => (typeof l1 === "object" ? l1 : {});

export function readL1(scheme: Scheme): TimeRule {
  const { centred, grading = 1, tolerance = TOLERANCE } = declaredL1(scheme);
  const parts = [
    `the L1 formula for Caputo's derivative, at the half level${centred ? "" : " above order 1 and at the new level below"}`,
    grading === 1 ? "even steps" : `level n of N at (n/N)^${grading} of the span`,
    tolerance === 0 ? "the exact sum" : `a sum of exponentials within ${tolerance} of the kernel`,
  ];
  return { description: parts.join("; "), tableaux: [] };
}

/** A rule without a history would solve the equation of the next whole order instead. `suited` names a scheme that has one. */
export function requireMemory(
  { scheme, problem }: Pick<Posed, "scheme" | "problem">,
  suited?: () => string | undefined,
): void {
  if (scheme.time.l1 || !hasMemory(problem)) return;
  const name = suited?.();
  throw new InputError(
    "the problem has Caputo's derivative, and this rule keeps no history.",
    `${name ? `Use ${name}, or declare` : "Declare"} \`time: {l1: true}\`, which goes with any space.`,
    ["time"],
  );
}

/** Whether a field's law is the mean of those at both levels. A second order in time needs that (Sun and Wu, 2006). */
const isCentred = (scheme: Scheme, form: Form, field: string): boolean =>
  Boolean(
    declaredL1(scheme).centred ||
      velocityOf(form, field) ||
      form.fields.find(({ name }) => name === field)?.standsFor?.t,
  );

/**
 * A law as (derivatives in time) - (the rest). A fractional integral of a velocity is a derivative of the field itself. That of
 * any other field is left over from the law's quantity, and cancels.
 */
export function sidesOf(form: Form, { quantity, rate }: Evolution): [Expr, Expr] {
  const ofFields = (e: Expr) =>
    mapJets(e, (jet) => {
      if (jet.t || !jet.integrated) return undefined;
      const parent = form.fields.find(({ name }) => name === jet.field)?.standsFor;
      return parent?.t ? jetSymbol({ ...jet, field: parent.field, t: 1 }) : ZERO;
    });
  const whole = ofFields(sub(totalDerivative(quantity, "t"), rate));
  const rest = mapJets(whole, ({ t }) => (t ? ZERO : undefined));
  return [sub(whole, rest), mul(-1, rest)];
}

/** The fractional derivatives that the laws take, by the jet of each. Each is given the levels that hold its history. */
function rememberedIn({ scheme, form }: Posed): Map<Sym, Remembered> {
  const found = new Map<Sym, Remembered>();
  for (const law of evolutionsOf(form)) {
    for (const jet of jetsIn(sidesOf(form, law)[0])) {
      const { field, integrated } = jet;
      if (!integrated) continue;
      const memory = entryOf(found, keyOf(jet), () => {
        const velocity = Boolean(form.fields.find(({ name }) => name === field)?.standsFor?.t);
        const earlier = [...found.values()].filter((each) => each.field === field).length;
        return {
          field,
          order: sub(velocity ? 2 : 1, integrated),
          velocity,
          history: `history${earlier ? earlier + 1 : ""}`,
        };
      });
      if (isCentred(scheme, form, law.field)) memory.derivative = memory.history.replace("history", "derivative");
    }
  }
  return found;
}

/** A fractional derivative without its derivatives in space, which share its history. */
const keyOf = ({ field, integrated }: Jet): Sym => jetSymbol({ field, x: 0, t: 1, integrated });

export function byL1(time: TimeRule, posed: Posed): Stepping {
  const { scheme, form } = posed;
  const remembered = rememberedIn(posed);

  /** The derivatives in time at a level, as differences. A whole one is that of the line between the two levels. */
  const differenced = (e: Expr, level: Level) =>
    mapJets(atLevel(e, level), (jet) => {
      if (!jet.t) return undefined;
      const at = (name?: string) => jetSymbol({ ...jet, t: 0, integrated: undefined, level: name });
      const slope = div(sub(at(NEW.name), at(OLD.name)), DT);
      const memory = remembered.get(keyOf(jet));
      if (!jet.integrated || !memory) return slope;
      const weight = div(pow(DT, jet.integrated), call("Gamma", add(1, jet.integrated)));
      return level === OLD ? at(memory.derivative) : add(mul(weight, slope), at(memory.history));
    });
  const advance = (law: Evolution): Balance[] => {
    const mean = (at: (level: Level) => Expr) =>
      mul(DT, isCentred(scheme, form, law.field) ? mul(HALF, add(at(NEW), at(OLD))) : at(NEW));
    const [derivatives, rest] = hasHistory(law) ? sidesOf(form, law) : [undefined, law.rate];
    const storage = derivatives
      ? mean((level) => differenced(derivatives, level))
      : sub(atLevel(law.quantity, NEW), atLevel(law.quantity, OLD));
    const flux = neg(mean((level) => atLevel(rest, level)));
    return [{ storage, flux }];
  };

  const { grading = 1, tolerance = TOLERANCE } = declaredL1(scheme);
  const read = (key: string, text: string | number) => within(["l1", key], () => parse(text, schemeScope(scheme)));
  const power = read("grading", grading);
  return {
    ...ONE_STEP,
    form,
    time,
    step: [{ kind: "solve", name: "the step", unknowns: [NEW], advance }],
    memories: {
      kept: [...remembered.values()],
      tolerance: read("tolerance", tolerance),
      grading: power === ONE ? undefined : power,
    },
  };
}
