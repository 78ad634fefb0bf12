/** The basis along each axis. */
import { axisNames } from "../../model/problem/polar.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { type Scheme, schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { ZERO } from "../../symbolic/expr.ts";
import { parse } from "../../symbolic/parse.ts";
import { print } from "../../symbolic/print.ts";
import { type AxisBasis, CELLS } from "./statements.ts";

const KEYS = ["fourier", "chebyshev", "differences", "collocate", "axes"];
const MAX_ORDER = 10;

/** The bases that a scheme offers: one for periodic axes, and those for bounded ones. */
export function readBases(scheme: Scheme, pole = false): AxisBasis[] {
  const { fourier, chebyshev, differences, collocate } = scheme.space;
  const stray = Object.entries(scheme.space).find(([key, given]) => given && !KEYS.includes(key))?.[0];
  const section = (["boundary", "rewrite"] as const).find((key) => scheme[key]);
  const option = (["compact", "conservative"] as const).find((key) => differences?.[key]);
  const path = stray ? ["space", stray] : section ? [section] : option && ["space", "differences", option];
  if (path)
    throw new InputError(
      "this does not go with a Fourier or Chebyshev basis, or cell-centred differences.",
      "Remove it.",
      path,
    );
  const order = differences?.order ?? 2;
  if (order % 2 || order > MAX_ORDER)
    throw new InputError(`there are no such differences of order ${order}.`, `Give an even order up to ${MAX_ORDER}.`, [
      "space",
      "differences",
    ]);
  if (collocate && !differences)
    throw new InputError("this goes with differences.", "Remove it.", ["space", "collocate"]);
  const modes =
    typeof fourier === "object"
      ? within(["space", "fourier", "modes"], () => parse(fourier.modes, schemeScope(scheme, { cells: CELLS })))
      : undefined;
  return [
    ...(fourier ? [{ kind: "fourier", modes } as const] : []),
    ...(chebyshev ? [{ kind: "chebyshev", pole } as const] : []),
    ...(differences ? [{ kind: "differences", order, centred: collocate === "midpoints", pole } as const] : []),
  ];
}

export function readAxes(scheme: Scheme, problem: Problem): AxisBasis[] {
  const chosen: Readonly<Record<string, string | undefined>> = scheme.space.axes ?? {};
  return problem.boundary.map((ends, axis) => {
    const name = axisNames(problem)[axis];
    const pole = problem.polar && axis === 0 && problem.domain[0][0] === ZERO;
    const fitting = readBases(scheme, pole).filter(({ kind }) => (kind === "fourier") === !ends);
    const basis = fitting.find(({ kind }) => !ends || kind === (chosen[name] ?? kind));
    if (!basis) {
      throw ends
        ? new InputError(
            `the problem has ends along ${name}, and the scheme has no basis for that.`,
            "Use one with `chebyshev` or `differences`.",
          )
        : new InputError(
            `the problem is periodic along ${name}, and the scheme has no basis for that.`,
            "Use one with `fourier`.",
          );
    }
    if (basis.kind === "differences" && pole && !basis.centred)
      throw new InputError("a node on the pole would divide by zero.", "Add `collocate: midpoints`.", ["space"]);
    return basis;
  });
}

export function basisText(basis: AxisBasis): string {
  if (basis.kind === "fourier")
    return basis.modes ? `Fourier modes up to ${print(basis.modes)}` : "Fourier collocation";
  if (basis.kind === "chebyshev") return `Chebyshev collocation at the ${basis.pole ? "Radau" : "Lobatto"} points`;
  return `${basis.centred ? "cell-centred" : "central"} differences of order ${basis.order}`;
}

export function spaceText(axes: readonly AxisBasis[], problem: Problem): string {
  const texts = axes.map(basisText);
  return new Set(texts).size === 1
    ? texts[0]
    : texts.map((text, a) => `${text} in ${axisNames(problem)[a]}`).join("; ");
}

export const minimumCellsOf = (axes: readonly AxisBasis[], derivative: number): number =>
  Math.max(
    ...axes.map((basis) =>
      basis.kind === "fourier" ? 2 : derivative + (basis.kind === "chebyshev" ? 1 : basis.order),
    ),
  );
