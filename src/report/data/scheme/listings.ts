/** A step on a global basis has no rows of stencils, so a report lists its statements. */

import { hasExactOrder } from "../../../analyze/spectral/orders.ts";
import { unanalyzed } from "../../../analyze/spectral/stability.ts";
import type { SpectralProgram } from "../../../derive/program/program.ts";
import { countsIn, flatten } from "../../../derive/program/statements.ts";
import { basisText, readBases } from "../../../derive/spectral/axes.ts";
import type { AxisBasis, ModalStatement } from "../../../derive/spectral/statements.ts";
import { fieldSymbol, show } from "../../../model/jets.ts";
import type { StepDeclaration } from "../../../model/scheme/schema.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { call, type Expr, mul, sum } from "../../../symbolic/expr.ts";
import { mapChildren, memoized } from "../../../symbolic/traverse.ts";

/** A part of a report that only a global basis has. A line is a formula, unless it is a heading or `prose`. */
export interface Listing {
  title: string;
  lines: string[];
  prose?: boolean;
}

const BASES: Record<AxisBasis["kind"], string> = {
  fourier:
    "Along a periodic axis: d/dx multiplies the wave exp(i*k*x) by Dx = i*k, and products are taken at the nodes.",
  chebyshev:
    "Along a bounded axis: derivatives are those of the interpolating polynomial, and a condition takes the row of its end.",
  differences: "Along a bounded axis: differences are central, and a condition takes the row of its end.",
};

/** The lines of a loop or a branch, under their heading. */
const under = (heading: string, body: readonly string[]) => [`${heading}:`, ...body.map((line) => `  ${line}`)];
const underIfAny: typeof under = (heading, body) => (body.length ? under(heading, body) : []);

const declaredLines = (steps: readonly StepDeclaration[] = []): string[] =>
  steps.flatMap((step) => {
    if (typeof step === "string") return [step];
    const body = declaredLines(step.steps);
    return "repeat" in step
      ? under(`repeat ${step.repeat} times`, [...body, ...underIfAny("if interrupted", declaredLines(step.stop))])
      : [...under(`if ${step.if}`, body), ...underIfAny("else", declaredLines(step.else))];
  });

const listed = (all: Record<string, string[]>): Listing[] =>
  Object.entries(all).flatMap(([title, lines]) => (lines.length ? [{ title, lines }] : []));

export const basesText = (scheme: Scheme): string => readBases(scheme).map(basisText).join("; ");

/** The bases of a scheme, and its steps as they are declared. */
export function declaredListings(scheme: Scheme): Listing[] {
  const { definitions = {}, flows = {}, steps, start } = scheme.time;
  const listings = {
    Definitions: Object.entries(definitions).map(([name, value]) => `${name} = ${value}`),
    ...Object.fromEntries(Object.entries(flows).map(([name, flow]) => [`The flow ${name}`, declaredLines(flow)])),
    "The first step": declaredLines(typeof start === "object" ? start.steps : []),
    Steps: declaredLines(steps),
  };
  const lines = readBases(scheme).map(({ kind }) => BASES[kind]);
  return [{ title: `Space: ${basesText(scheme)}`, lines, prose: true }, ...(steps ? listed(listings) : [])];
}

/** Writes the internal functions abs2 and phi as a declaration spells them. */
const spelt = memoized<Expr>((e, recurse) => {
  const inner = mapChildren(e, recurse);
  if (inner.kind !== "call") return inner;
  if (inner.name === "abs2") return mul(call("abs", inner.args[0]), call("abs", inner.args[0]));
  return inner.name === "phi" && inner.args.length === 2 ? call(`phi${show(inner.args[0])}`, inner.args[1]) : inner;
});

export const spelling = (e: Expr): string => show(spelt(e));

const statementLines = (statements: readonly ModalStatement[]): string[] =>
  statements.flatMap((each) => {
    if (each.kind === "solve") return [];
    if (each.kind === "assign")
      return [...each.values].map(([target, value]) => `${spelling(target)} = ${spelling(value)}`);
    const body = statementLines(each.body);
    return each.kind === "repeat"
      ? under(`repeat ${spelling(each.count)} times`, body)
      : [...under(`if ${spelling(each.test)}`, body), ...underIfAny("else", statementLines(each.otherwise))];
  });

/** Says how the order and the stability are found. */
function methods(program: SpectralProgram): string[] {
  const counts = [...new Set(countsIn(program.step).map(({ name }) => name))].join(" and ");
  const inCounts = program.plansSteps && counts ? `, in 1/${counts},` : "";
  const bounded = program.problem.boundary.some(Boolean);
  return [
    program.steady
      ? "A steady state has no error in time."
      : hasExactOrder(program)
        ? "The order in time is exact, from rooted trees."
        : `The order in time${inCounts} is derived by running these statements on power series in dt, start-up included.`,
    unanalyzed(program) ??
      (bounded
        ? "Stability is an estimate: a bounded axis counts as periodic, with waves as short as its largest eigenvalue implies."
        : "Stability is numerical, for each wave with the coefficients frozen."),
  ];
}

/** `text` writes a formula with its long data abbreviated. */
export function derivedListings(program: SpectralProgram, text: (e: Expr) => string): Listing[] {
  const { fields = [], stiff = [], parts = [], inverseMass = [] } = program.time.equations ?? {};
  const solves = flatten(program.step).filter((each) => each.kind === "solve");
  const written = statementLines(program.step);
  const derived = {
    "The stiff part L, as a multiplier": stiff.map(
      (row, i) => `L*${fields[i]} = ${spelling(sum(row.map((symbol, j) => mul(symbol, fieldSymbol(fields[j])))))}`,
    ),
    "The other parts": [...parts].flatMap(([name, all]) =>
      all.map((part, i) => `${all.length > 1 ? `${name}_${fields[i]}` : name} = ${text(mul(inverseMass[i], part))}`),
    ),
    // Past this length, the declared steps with their definitions say it better.
    "The step, for these equations": written.every((line) => line.length < 300) ? written : [],
    "Conditions at each level": solves
      .slice(0, 1)
      .flatMap(({ conditions }) => conditions.map(({ equation }) => `0 = ${text(equation)}`)),
  };
  return [...listed(derived), { title: "Method", lines: methods(program), prose: true }];
}
