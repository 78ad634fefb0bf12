/** The `steps` of a scheme as a time rule on stencils: they are read for each law, and lowered to stage plans. */

import { isJet, jetsIn, rankOf } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { schemeScope } from "../../model/scheme/scheme.ts";
import { within } from "../../numerics/errors.ts";
import { cached } from "../../symbolic/cache.ts";
import { isReal } from "../../symbolic/complex.ts";
import { collect, expand } from "../../symbolic/expand.ts";
import { I, mul, ONE } from "../../symbolic/expr.ts";
import { alteredForm, inRealFields } from "../carry/altered.ts";
import type { Posed } from "../program/program.ts";
import type { Statement } from "../program/statements.ts";
import { firstOrderForm } from "../rewrite/first-order.ts";
import type { Form, Law } from "../rewrite/form.ts";
import { realParts, UNSPLIT } from "../rewrite/in-parts.ts";
import { ONE_STEP, type Stepping, type TimeRule } from "../time/stepping.ts";
import { readTableau } from "../time/tableau.ts";
import { stagesOfSteps } from "./lowering.ts";
import { needsBasis } from "./operator.ts";
import type { Semilinear } from "./semilinear.ts";
import { readSteps } from "./steps.ts";

/** Whether the stiff part only turns phases: its derivatives of odd rank have real coefficients, and the others imaginary ones. */
const isSkew = ({ linear, fields }: Semilinear) =>
  linear.every((part, i) =>
    [...collect(part, isJet)].every(([monomial, weight]) => {
      const [jet] = jetsIn(monomial);
      return jet.field === fields[i] && isReal(expand(mul(rankOf(jet) % 2 ? ONE : I, weight)), () => false);
    }),
  );

/** On stencils `form` is in real fields. Steps are read on the fields as `stated`, since a class such as `phase` needs them complex. */
export function stepsOnStencils(rule: TimeRule, { scheme, problem, form }: Posed, stated: Problem): Stepping {
  const isSplit = stated.complex.length > 0 && Boolean(problem.stated);
  const { cancel, energy } = scheme.space;
  if (isSplit && (scheme.rewrite || cancel?.using === "equation" || energy || stated.rotatingFrame))
    throw needsBasis("a complex equation that is rewritten before its steps");
  const written = isSplit ? firstOrderForm(stated, scheme) : form;
  const readOn = (given: Form) => readSteps(rule, { scheme, problem: stated, form: given }, "stencils");
  const read = readOn(written);
  const { time } = read;
  if (read.requirements.size) throw needsBasis("`requires`");
  const equations = time.equations as Semilinear;
  // A rule that damps stiff modes would also damp waves, and one that keeps waves would not damp those modes.
  const { exponential = isSkew(equations) ? "gauss3" : "radau3" } = scheme.time;
  const tableau = within(["exponential"], () => readTableau(exponential, schemeScope(scheme), scheme.library.tableaux));
  const parts = problem.stated ? realParts(written, form) : UNSPLIT;
  const { depth } = read;
  // The steps are read again for a law that the space has put in weak form, or has rewritten in real fields.
  const readFor = cached((law: Law) => {
    const index = written.laws.findIndex(({ field }) => field === law.field);
    if (!isSplit)
      return written.laws[index] === law ? read : readOn({ ...written, laws: written.laws.with(index, law) });
    const altered = alteredForm(law, written, parts);
    return altered ? readOn(altered) : read;
  });
  const plansOf = (listOf: (steps: Stepping<Statement>) => readonly Statement[]) => {
    const stagesIn = cached((steps: Stepping<Statement>) => stagesOfSteps(listOf(steps), steps, tableau));
    return inRealFields(stagesIn(read), (law) => stagesIn(readFor(law)), parts);
  };
  const step = within(["steps"], () => plansOf((steps) => steps.step));
  const opening = depth ? within(["start", "steps"], () => plansOf(({ startup }) => startup[0])) : [];
  const by = step.some(({ name }) => name.endsWith(tableau.name)) ? `, with exponentials of L by ${tableau.name}` : "";
  const startup = read.startup.map(() => opening);
  return { ...ONE_STEP, form, time: { ...time, description: time.description + by }, step, startup, depth };
}
