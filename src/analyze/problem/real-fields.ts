/** The problem of a spectral program, whose fields may be complex, in the real fields that the analysis takes. */

import type { Posed, SpectralProgram } from "../../derive/program/program.ts";
import { realProblem } from "../../derive/rewrite/complex.ts";
import { firstOrderForm } from "../../derive/rewrite/first-order.ts";
import type { Form } from "../../derive/rewrite/form.ts";
import { applyTo, fieldSymbol, mapJets } from "../../model/jets.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { ZERO } from "../../symbolic/expr.ts";
import type { Complex } from "../algebra/complex.ts";
import type { Place, State } from "../problem/state.ts";

/** Values from another problem's result are not known yet, and count as zero. */
export function inRealFields(program: SpectralProgram): Posed {
  const own = new Map(
    [...program.problem.initial].map(([name, e]) => [name, mapJets(e, ({ level }) => (level ? ZERO : undefined))]),
  );
  const initial = new Map([...own].map(([name, e]) => [name, applyTo(e, (field) => own.get(field))]));
  const problem = realProblem({ ...program.problem, initial });
  return { scheme: program.scheme, problem, form: firstOrderForm(problem) };
}

/** The initial value at a place of a field of the form, or of its time derivative. Zero where it is not finite. */
export function initialAt(state: State<Posed>, form: Form, place: Place, field: string, t = 0): Complex {
  const { field: parent, t: order } = form.fields.find(({ name }) => name === field)?.standsFor ?? { field, t };
  const at = state.at(place);
  const parts = state.program.problem.complex.includes(parent) ? partNames(parent) : [parent];
  const [re, im = 0] = parts
    .map((name) => at(fieldSymbol(name, 0, order)))
    .map((value) => (Number.isFinite(value) ? value : 0));
  return [re, im];
}
