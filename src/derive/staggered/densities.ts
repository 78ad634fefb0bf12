/** A density on a staggered grid, divided among the places at which its terms lie. */
import { hasJets, type Jet, jetsIn, ordersOf, rankOf } from "../../model/jets.ts";
import { baseOf, div, type Expr, exponentOf, factorsOf, mul, sum, termsOf } from "../../symbolic/expr.ts";
import type { Form } from "../rewrite/form.ts";

/** The terms of e, with a factor that all of them share multiplied in. A square is left whole. */
const addendsOf = (e: Expr): Expr[] =>
  termsOf(e).flatMap((term) => {
    const [factor, other] = factorsOf(term).filter(hasJets);
    return factor?.kind === "sum" && !other ? addendsOf(factor).map((each) => mul(div(term, factor), each)) : [term];
  });

/** A term lies where its leading jet does: the highest derivative in the factor of highest power. */
function leadingJet(term: Expr): Jet | undefined {
  const power = (factor: Expr) => {
    const exponent = exponentOf(factor);
    return exponent.kind === "num" ? exponent.value.valueOf() : 0;
  };
  const [factor = term] = factorsOf(term)
    .filter(hasJets)
    .sort((a, b) => power(b) - power(a));
  return jetsIn(baseOf(factor)).sort((a, b) => rankOf(b) - rankOf(a))[0];
}

/** On any other grid, the density is left whole. */
export function partsByPlace({ fields, boundary }: Form, density: Expr): { at?: number[]; density: Expr }[] {
  if (!fields.some(({ at }) => at)) return [{ density }];
  const parts = new Map<string, { at: number[]; density: Expr }>();
  for (const term of addendsOf(density)) {
    const jet = leadingJet(term);
    const place = fields.find(({ name }) => name === jet?.field)?.at;
    const at = boundary.map((_, axis) => (jet && place ? (place[axis] + ordersOf(jet)[axis] / 2) % 1 : 0));
    parts.set(String(at), { at, density: sum([parts.get(String(at))?.density ?? [], term].flat()) });
  }
  return [...parts.values()];
}
