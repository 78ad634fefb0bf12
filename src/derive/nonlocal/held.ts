/**
 * What the analysis reads in place of a nonlocal problem. Waves and Taylor series see only what is local, so each integral or
 * value from elsewhere becomes a parameter, with its value at the start.
 */
import { jetsIn, mapJets, spaceDerivative, T } from "../../model/jets.ts";
import { formulasOf, mapFormulas } from "../../model/problem/formulas.ts";
import { asFields } from "../../model/problem/lumped.ts";
import { extentOf, type Problem } from "../../model/problem/problem.ts";
import { complexAmong } from "../../model/problem/scope.ts";
import { isNonlocal, lumpedJet, scalarOf, throughNonlocal } from "../../model/scalars.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { add, call, decimal, type Expr, I, mul, type Sym, sym } from "../../symbolic/expr.ts";
import { mapSymbols, symbolsOf } from "../../symbolic/traverse.ts";
import { inParts } from "../rewrite/complex.ts";
import { withIntegrals } from "./values.ts";

/**
 * The value that is assumed for a term that cannot be evaluated. It is not round, so that no term drops out by chance.
 */
const UNKNOWN = 0.7315;

/** The real and the imaginary part of a nonlocal term on the initial data. */
function atStart(symbol: Sym, problem: Problem): number[] {
  const { parameters, box, start } = extentOf(problem);
  const values = withIntegrals((each) => (each === T ? start : parameters(each)), box);
  const onData = () =>
    throughNonlocal(symbol, (e) =>
      mapJets(e, (jet) => {
        const given = problem.initial.get(jet.t ? `${jet.field}_t` : jet.field);
        return given && spaceDerivative(given, jet);
      }),
    );
  return inParts([])(unlessRefused(onData) ?? symbol).map((part) => {
    const value = evaluate(part, values);
    return Number.isFinite(value) ? Number(value.toPrecision(12)) : UNKNOWN;
  });
}

export function withTermsHeld(problem: Problem): Problem {
  // In its own equation a lumped unknown is local, so the analysis sees how stiff that is.
  const isLumped = problem.equations.map(({ residual }) =>
    jetsIn(residual).every(({ field }) => problem.lumped.includes(field)),
  );
  const local = mapFormulas(problem, (e, i = -1) => (isLumped[i] ? asFields(e) : e));
  const parameters = [...problem.parameters];
  const terms = new Map<Sym, Expr>();
  const replacements = new Map<Sym, Expr>();
  const named = (symbol: Sym, value: number, part?: string) => {
    const stem = lumpedJet(symbol)?.field ?? (scalarOf(symbol).kind === "at" ? "P" : "I");
    const taken = [...problem.fields, ...parameters.map((each) => each.symbol.name)];
    let count = lumpedJet(symbol) ? 0 : 1;
    while (taken.includes(stem + count)) count++;
    const parameter = sym(stem + count, "problem");
    parameters.push({ symbol: parameter, value: decimal(value) });
    terms.set(parameter, part ? call(part, symbol) : symbol);
    return parameter;
  };
  // The flux form may have terms that cancel in the equations.
  const fluxes = unlessRefused(local.fluxForm);
  const inFluxes = [...(fluxes?.written ?? []), ...[...(fluxes?.divergences.values() ?? [])].map(({ flux }) => flux)];
  const inPartsToo = local.parts ? formulasOf(local.parts.marked) : [];
  const balances = local.equations.flatMap(({ balance }) => (balance ? [balance.quantity, balance.rate] : []));
  for (const symbol of symbolsOf(...formulasOf(local), ...inFluxes, ...inPartsToo, ...balances).filter(isNonlocal)) {
    const [re, im] = atStart(symbol, problem);
    const isComplex = complexAmong(problem.complex)(symbol);
    replacements.set(
      symbol,
      isComplex ? add(named(symbol, re, "re"), mul(I, named(symbol, im, "im"))) : named(symbol, re),
    );
  }
  const mapped = mapFormulas(local, (e) => mapSymbols(e, (symbol) => replacements.get(symbol)));
  const parts = mapped.parts && { ...mapped.parts, marked: { ...mapped.parts.marked, parameters } };
  return { ...mapped, parameters, parts, holding: { whole: problem, terms } };
}
