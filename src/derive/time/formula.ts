/** One-step formulas in u, u_t, u_tt, ... at the levels n and n + 1, or between them. */
import { DT, jetSymbol, mapJets, readJetName, totalDerivative } from "../../model/jets.ts";
import { type Scheme, schemeScope } from "../../model/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import { add, div, type Expr, mul, ONE, sub, sum, sym, ZERO } from "../../symbolic/expr.ts";
import { parse, type Scope, splitEquation } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { contains } from "../../symbolic/traverse.ts";
import { type Evolution, type Law, throughLaws } from "../rewrite/form.ts";
import { atTime, NEW, OLD, type StagePlan } from "./plan.ts";

/** weight * (the `order`-th time derivative at n + time). */
export interface FormulaTerm {
  order: number;
  time: Expr;
  weight: Expr;
}

const N = sym("n", "placeholder");

export function readFormula(text: string, scheme: Scheme): FormulaTerm[] {
  const meanings = new Map<Expr, Omit<FormulaTerm, "weight">>();
  const scope: Scope = {
    ...schemeScope(scheme, { dt: DT, n: N }),
    indexed(name, index) {
      const { field, x, t: order } = readJetName(name);
      if (field !== "u" || x) throw new InputError(`${name} cannot be indexed here.`, "Use u, u_t, u_tt and so on.");
      const time = sub(index, N);
      const outside = time.kind === "num" ? time.value.lt(0) || time.value.gt(1) : contains(time, N);
      if (outside || (order === 0 && time !== ZERO && time !== ONE)) {
        throw new InputError(
          `${name}[${print(index)}] is not a level of a one-step formula.`,
          "Take u at n and n+1, and its time derivatives there or in between.",
        );
      }
      const symbol = sym(`${name}[${print(index)}]`, "formula");
      meanings.set(symbol, { order, time });
      return symbol;
    },
  };
  const [left, right] = splitEquation(text).map((side) => parse(side, scope));
  const terms = [...collect(sub(left, right), (symbol) => meanings.has(symbol))].map(([monomial, weight]) => {
    const meaning = meanings.get(monomial);
    if (meaning && !contains(weight, N)) return { ...meaning, weight };
    throw new InputError(
      `the term ${print(mul(weight, monomial))} is not a weight times one value.`,
      "Write a linear formula.",
    );
  });
  const lead = terms.find(({ order, time }) => order === 0 && time === ONE);
  if (!lead) throw new InputError("the formula does not give u[n+1].", 'Write it as "u[n+1] = ...".');
  return terms.map((term) => ({ ...term, weight: div(term.weight, lead.weight) }));
}

/** Between the levels, the fields are interpolated linearly and the data are taken at that time. */
const between = (e: Expr, time: Expr) =>
  mapJets(atTime(e, time), (jet) =>
    add(mul(sub(1, time), jetSymbol({ ...jet, level: OLD.name })), mul(time, jetSymbol({ ...jet, level: NEW.name }))),
  );

export function formulaStage(terms: readonly FormulaTerm[], laws: readonly Law[]): StagePlan {
  const evolve = (e: Expr) =>
    throughLaws(laws, totalDerivative(e, "t"), "Use a Runge-Kutta tableau, which needs no higher time derivative.");
  const derivative = (law: Evolution, order: number): Expr =>
    order === 0 ? law.quantity : order === 1 ? law.rate : evolve(derivative(law, order - 1));
  const total = (law: Evolution, chosen: FormulaTerm[]) =>
    sum(chosen.map(({ order, time, weight }) => mul(weight, between(derivative(law, order), time))));
  return {
    name: "the step",
    unknowns: [NEW],
    advance: (law) => [
      {
        storage: total(
          law,
          terms.filter(({ order }) => !order),
        ),
        flux: total(
          law,
          terms.filter(({ order }) => order),
        ),
      },
    ],
  };
}
