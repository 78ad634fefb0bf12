/** A time rule may need a field whole, as for its phase. On stencils it is then read on the complex laws, and split afterwards. */
import { jetOf, jetSymbol } from "../../model/jets.ts";
import { carriedNumber, isScalar, reduced, scalarOf } from "../../model/scalars.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { type Parts, splitter } from "../../symbolic/complex.ts";
import { type Expr, ZERO } from "../../symbolic/expr.ts";
import { type Form, velocityOf } from "./form.ts";

export interface RealParts {
  /** The one or two fields of the real form that hold a field of the written one. */
  fieldsOf(field: string): string[];
  split(e: Expr): Parts;
}

/** For a form whose fields are those that the rule was read on. */
export const UNSPLIT: RealParts = { fieldsOf: (field) => [field], split: (e) => [e, e] };

/** `form` is the `written` form with each complex field as two real ones. */
export function realParts(written: Pick<Form, "fields">, form: Pick<Form, "fields">): RealParts {
  const fieldsOf = (field: string): string[] => {
    const { standsFor } = written.fields.find(({ name }) => name === field) ?? {};
    if (standsFor?.t) return fieldsOf(standsFor.field).map((part) => velocityOf(form, part)?.name ?? "");
    return form.fields.some(({ name }) => name === field) ? [field] : partNames(field);
  };
  const split = splitter((symbol): Parts | undefined => {
    if (isScalar(symbol)) {
      const scalar = scalarOf(symbol);
      const [re, im] = split(scalar.of);
      if (scalar.kind === "carried") return [carriedNumber(scalar.name, re), ZERO];
      return [reduced(scalar, re), reduced(scalar, im)];
    }
    const jet = jetOf(symbol);
    if (!jet) return undefined;
    const [re, im = ZERO] = fieldsOf(jet.field).map((field): Expr => jetSymbol({ ...jet, field }));
    return [re, im];
  });
  return { fieldsOf, split };
}
