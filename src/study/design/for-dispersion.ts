/** The design for the least error of the modified wavenumber. */

import { Band } from "../../analyze/design/dispersion.ts";
import type { Solution } from "../../analyze/design/members.ts";
import { isExpanded, OrderSearch } from "../../analyze/design/order.ts";
import { jetsIn, ordersOf } from "../../model/jets.ts";
import { residualsOf } from "../../model/problem/problem.ts";
import { InputError } from "../../numerics/errors.ts";
import { rounded } from "../../report/data/analysis/report.ts";
import { range } from "../../symbolic/lists.ts";
import { isSecondOrder, modelProblem } from "../load/model-problem.ts";
import type { ProblemInput } from "../load/prepare.ts";
import { type Bench, benchOf, derivativesOf, programOf, type Subject, UNDER_EULER } from "./bench.ts";
import { asDeclared, declarationOf, describeValues } from "./declaration.ts";
import { type Judged, meritsOf } from "./merits.ts";
import { type Candidate, listed, type Outcome } from "./outcome.ts";

const POINTS = 64;

/** The band of the lowest derivative on which the free parameters act. */
async function bandOf(subject: Subject, limit: number, given?: Bench): Promise<Band> {
  const stated = given && jetsIn(...residualsOf(given.family.program.problem)).flatMap(ordersOf);
  const derivatives = stated
    ? [...new Set(stated)].filter(Boolean).sort((a, b) => a - b)
    : derivativesOf(subject.scheme);
  for (const derivative of derivatives) {
    const model = await programOf(subject, UNDER_EULER, modelProblem([derivative]));
    if (model.kind === "spectral") break;
    const band = new Band(model, given?.grid.spacings[0] ?? Math.PI / 32, limit);
    if (band.feels(subject.free)) return band;
  }
  throw new InputError(
    `${listed(subject.free)} cannot change the modified wavenumber of the derivatives in hand.`,
    "Free a parameter of the stencils or of the basis.",
    ["free"],
  );
}

export async function forDispersion(
  subject: Subject,
  problem: ProblemInput | undefined,
  limit: number,
  order = 1,
): Promise<Outcome> {
  const given = problem === undefined ? undefined : await benchOf(subject, problem);
  const band = await bandOf(subject, limit, given);
  const model = modelProblem([band.derivative], isSecondOrder(subject.scheme));
  const bench = given ?? (await benchOf(subject, model, model.equations));
  const { family } = bench;
  if (family.step || !isExpanded(family.program))
    throw new InputError("this scheme has no stencils in space that stand by themselves.", "Design it for order.", [
      "for",
    ]);
  const search = new OrderSearch(family);

  const judge = async (solution: Solution): Promise<Judged> => {
    const merits = await meritsOf(bench, (await declarationOf(bench, solution)).declaration);
    const values = new Map(family.unknowns.map((symbol) => [symbol, solution.at(symbol)]));
    const [theta, modified] = [range(0, POINTS).map((k) => (Math.PI * k) / POINTS), band.modified(values)];
    const wavenumber = theta.map((each) => rounded(Math.max(modified(each)[0], 0) ** (1 / band.derivative)));
    return {
      ...merits,
      dispersionError: band.error(values),
      curves: () => ({ ...merits.curves(), modified: { theta, wavenumber } }),
    };
  };
  const before = () => judge(asDeclared(bench));
  const families = search.decided(() => search.solutions({ space: order, time: 0 }), 0);
  if (families.some(({ roots, free }) => roots.size && free.size))
    throw new InputError(
      `the conditions of order ${order} have no closed solution to search along.`,
      "Let the parameters enter linearly.",
      ["free"],
    );
  const candidates: Candidate[] = [];
  for (const { solution, tuned } of families.map((each) => band.best(each))) {
    const described = describeValues(bench, solution, tuned);
    const merits = await judge(solution).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      const values = listed(Object.entries(described.values).map((entry) => entry.join(" = ")));
      throw new InputError(
        `the least error is at ${values}, but ${error.reason}`,
        "Narrow the band, or keep a higher order.",
        ["band"],
      );
    });
    const power = band.derivative > 1 ? `(kh)^${band.derivative}` : "kh";
    const notes = [
      `The dispersion error is the integral of |${power} - its modified value|^2 for u_${"x".repeat(band.derivative)}, over 0 < kh < ${rounded(limit, 6)}.`,
      ...(tuned.length ? [] : [`Order ${order} leaves no freedom to lower it.`]),
    ];
    const { declaration } = await declarationOf(bench, solution);
    candidates.push({ ...described, ...merits, equation: bench.equation, declaration, bench, before, notes });
  }
  const none = `No real values of ${listed(subject.free)} give order ${order} in space. Ask for less with --keep-order.`;
  return { bench, before, candidates, notes: families.length ? [] : [none] };
}
