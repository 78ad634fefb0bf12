/** A complex problem as a real one, in the real and imaginary parts of its fields. */
import { jetOf, jetSymbol, operations } from "../../model/jets.ts";
import type { Divergence, FluxForm } from "../../model/problem/fluxes.ts";
import type { Equation, Problem } from "../../model/problem/problem.ts";
import type { Condition } from "../../model/problem/sides.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { type Parts, splitter } from "../../symbolic/complex.ts";
import { dot, type Expr, I, ONE, type Sym, sym, ZERO } from "../../symbolic/expr.ts";
import { isZero } from "../../symbolic/simplify.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { mapSides } from "./form.ts";

/** Splits an expression in the fields into two in their parts. */
export const inParts = (complex: readonly string[]): ((e: Expr) => Parts) =>
  splitter((symbol) => {
    const inside = operations.get(symbol);
    const part = (k: number) => inside?.((of) => inParts(complex)(of)[k]) ?? ZERO;
    if (inside) return [part(0), part(1)];
    const jet = jetOf(symbol);
    if (!jet || !complex.includes(jet.field)) return undefined;
    const [re, im] = partNames(jet.field).map((field) => jetSymbol({ ...jet, field }));
    return [re, im];
  });

/** Functions that are named for fields, each complex one as its two parts. */
export function valuesInParts(values: ReadonlyMap<string, Expr>, complex: readonly string[]): Map<string, Expr> {
  const split = inParts(complex);
  return new Map(
    [...values].flatMap(([name, value]) => {
      const parts = within([name], () => split(value));
      const names = complex.includes(name.replace(/_t$/, "")) ? partNames(name) : [name];
      return names.map((part, k) => [part, parts[k]] as const);
    }),
  );
}

/** A density that is not real gives two invariants. */
export function densitiesInParts(densities: ReadonlyMap<string, Expr>, split: (e: Expr) => Parts): Map<string, Expr> {
  return new Map(
    [...densities].flatMap(([name, density]): [string, Expr][] => {
      const [re, im] = within(["invariants", name], () => split(density));
      return im === ZERO || isZero(im)
        ? [[name, re]]
        : [
            [`re(${name})`, re],
            [`im(${name})`, im],
          ];
    }),
  );
}

export function requireFreeNames({ complex, fields }: Problem): void {
  const taken = complex.flatMap(partNames).find((name) => fields.includes(name));
  if (taken) throw new InputError(`${taken} names a part of a complex field.`, "Rename it.", ["initial", taken]);
}

/** The equations as they were written, in parts. The derivative of a complex flux is that of its two parts. */
function fluxFormInParts({ fluxForm, equations, complex }: Problem): FluxForm {
  const split = inParts(complex);
  const whole = fluxForm();
  const divergences = new Map<Sym, Divergence>();
  const divergenceInParts = (symbol: Sym) => {
    const divergence = whole.divergences.get(symbol);
    if (!divergence) return undefined;
    const parts = split(divergence.flux).map((flux, k) => {
      if (flux === ZERO) return ZERO;
      const part = sym(partNames(symbol.name)[k], symbol.scope);
      divergences.set(part, { ...divergence, flux });
      return part;
    });
    return dot([ONE, I], parts);
  };
  const written = whole.written.flatMap((e, i) =>
    split(mapSymbols(e, divergenceInParts)).filter((_, k) => split(equations[i].residual)[k] !== ZERO),
  );
  return { written, divergences };
}

export function realProblem(problem: Problem): Problem {
  if (problem.stated) return problem;
  const { complex, fields } = problem;
  const split = inParts(complex);
  const invariants = densitiesInParts(problem.invariants, split);
  const [initial, exact] = (["initial", "exact"] as const).map((key) =>
    within([key], () => valuesInParts(problem[key], complex)),
  );
  const unsupported = (["movingBoundary", "hamiltonian"] as const).find((key) => complex.length && problem[key]);
  if (unsupported)
    throw new InputError("this is for real fields only.", "Write the parts as two fields.", [unsupported]);
  requireFreeNames(problem);
  const inTwoParts = <Stated extends Condition>(
    stated: Stated,
    make: (text: string, k: number) => Stated,
  ): Stated[] => {
    const parts = split(stated.residual);
    const labels = parts[1] === ZERO ? [""] : [" (real part)", " (imaginary part)"];
    return labels.flatMap((label, k) =>
      parts[k] === ZERO ? [] : [{ ...make(stated.text + label, k), residual: parts[k] }],
    );
  };
  const equations = problem.equations.flatMap((equation, i) =>
    within(["equations", i], () =>
      inTwoParts<Equation>(equation, (text, k) => {
        const { balance } = equation;
        return {
          ...equation,
          text,
          balance: balance && { quantity: split(balance.quantity)[k], rate: split(balance.rate)[k] },
        };
      }),
    ),
  );
  const conditions = (side: readonly Condition[]) =>
    side.flatMap((each) => inTwoParts(each, (text) => ({ ...each, text })));
  return {
    ...problem,
    stated: fields,
    unsplit: complex.length ? problem : undefined,
    fields: fields.flatMap((field) => (complex.includes(field) ? partNames(field) : [field])),
    equations,
    fluxForm: complex.length ? () => fluxFormInParts(problem) : problem.fluxForm,
    initial,
    exact,
    invariants,
    boundary: problem.boundary.map((ends) => ends && within(["boundary"], () => mapSides(ends, conditions))),
    pointSources: problem.pointSources.flatMap((source) => {
      if (!complex.includes(source.field)) return [source];
      // A source stands on the right of an equation, whose parts may belong to either part of the field.
      throw new InputError("a point source needs a real field.", "Write the parts as two fields.", ["pointSources"]);
    }),
  };
}
