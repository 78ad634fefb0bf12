/** The quantities of a scheme's own, and the fields and numbers that hold them. */

import {
  applyTo,
  DT,
  fieldSymbol,
  hasJets,
  isCoordinate,
  jetSymbol,
  jetsIn,
  mapJets,
  rankOf,
  SPACINGS,
} from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { complexAmong } from "../../model/problem/scope.ts";
import { isNonlocal, isScalar, throughReductions } from "../../model/scalars.ts";
import type { FormulaDeclaration } from "../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { checkedName } from "../../model/validate.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { isReal } from "../../symbolic/complex.ts";
import { expand } from "../../symbolic/expand.ts";
import type { Sym } from "../../symbolic/expr.ts";
import { type Expr, sub, ZERO } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { plainText } from "../../symbolic/spelling.ts";
import { contains, dependsOn } from "../../symbolic/traverse.ts";
import { constraint, type Form } from "../rewrite/form.ts";
import { N } from "../time/formula/levels.ts";
import { OLD } from "../time/plan.ts";

/**
 * While formulas are read, a quantity that no field holds stands as a field whose name has this prefix, so that it has levels
 * too. A carried number is one, and so is a chemical potential that only the rate holds.
 */
export const WRITTEN_OUT = "#";
export const isWrittenOut = (field: string): boolean => field.startsWith(WRITTEN_OUT);

/** Whether a symbol of such a formula is a coordinate or a true field. */
export const variesInSpace = (symbol: Sym): boolean =>
  isCoordinate(symbol) || jetsIn(symbol).some(({ field }) => !isWrittenOut(field));

/** An entry of `carry`. A quantity such as phi[n-1/2] has its levels `offset` steps from the whole ones. */
export interface Entry {
  key: string;
  name: string;
  offset: Expr;
  text: string | number;
}

export function readEntries(
  scheme: Scheme,
  { carry = {}, definitions = {}, levels = {} }: FormulaDeclaration,
): Entry[] {
  const scope = schemeScope(scheme, { n: N });
  const taken = [...Object.keys(definitions), ...Object.keys(levels)];
  return Object.entries(carry).map(([key, text]) =>
    within(["carry", key], () => {
      const [, head = key, index = "n"] = /^([^[]*)\[(.*)\]$/.exec(plainText(key)) ?? [];
      const name = checkedName(head.trim());
      if (/^([ijklnuxyzt]|h[yz]?|dt)$|_[xyzt]+$/.test(name) || scope.lookup(name) || taken.includes(name))
        throw new InputError(`the name "${name}" is taken.`, "Choose another.");
      taken.push(name);
      const offset = sub(parse(index, scope), N);
      if (contains(offset, N)) throw new InputError("this is no level.", "Write it as in phi[n-1/2].");
      return { key, name, offset, text };
    }),
  );
}

/** A start value, which has been read at level n, at no level. */
export function atNoLevel(start: Expr): Expr {
  return throughReductions(start, (e) => {
    if (contains(e, DT) || jetsIn(e).some(({ level }) => level !== OLD.name))
      throw new InputError(
        "a start value comes before any step, so it has no dt and no other level.",
        "Write it in u at the start.",
      );
    return mapJets(e, (jet) => jetSymbol({ ...jet, level: undefined }));
  });
}

/** Whether a start value is one number, and not a field. */
export function isNumber(start: Expr): boolean {
  if (!dependsOn(start, (symbol) => isScalar(symbol) && !isNonlocal(symbol))) return false;
  if (!hasJets(start) && !dependsOn(start, isCoordinate)) return true;
  throw new InputError("a field cannot start from an integral or a largest value.", "Carry that number by itself.");
}

/** The form with a further field, which starts as `start` is on the initial values. */
export function withCarried(form: Form, name: string, start: Expr, { complex }: Pick<Problem, "complex">): Form {
  const source = (field: string) => form.fields.find((each) => each.name === field);
  const pointwise =
    jetsIn(start).every((jet) => !rankOf(jet) && !jet.shift) && !SPACINGS.some((h) => contains(start, h));
  const known = pointwise && jetsIn(start).every(({ field }) => !source(field)?.solved);
  const carried = { start, complex: !isReal(expand(start), complexAmong(complex)) };
  const initial = pointwise ? applyTo(start, (field) => source(field)?.initial) : ZERO;
  return {
    ...form,
    fields: [...form.fields, { name, initial, solved: !known, carried }],
    laws: [...form.laws, { ...constraint(name, sub(fieldSymbol(name), start)), hasFormula: true }],
  };
}
