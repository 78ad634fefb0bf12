import { knotsOf, type Program } from "../derive/program/program.ts";
import { S } from "../derive/space/shapes.ts";
import { range } from "../derive/space/stencil.ts";
import { parameterValues } from "../model/parameters.ts";
import { evaluate } from "../symbolic/evaluate.ts";

/** The grid for which stability is analyzed. */
export interface Grid {
  /** Along each axis. On an uneven mesh the analysis takes equal cells, as narrow as its narrowest. */
  cells: readonly number[];
  spacings: readonly number[];
  /** The largest ratio of two neighbouring cells. */
  grading: number;
  dt: number;
  /** The length of the run. */
  span: number;
  /** Leaves out the modes of the sides in more dimensions, which are slow to find and seldom move a step limit far. */
  rough?: boolean;
}

const MAX_SAMPLES = 20_000;

export function gridOf(program: Program, cells: readonly number[], dt: number, span: number): Grid {
  const { problem, scheme } = program;
  const parameters = parameterValues([...problem.parameters, ...scheme.parameters]);
  const spacings = problem.domain.map(
    ([left, right], axis) => (evaluate(right, parameters) - evaluate(left, parameters)) / cells[axis],
  );
  const { list, map } = knotsOf(program) ?? {};
  const count = list ? cells[0] : Math.min(cells[0], MAX_SAMPLES);
  const mapped =
    map &&
    range(0, count).map(
      (j) => spacings[0] * count * evaluate(map, (symbol) => (symbol === S ? j / count : parameters(symbol))),
    );
  const knots = list?.map((knot) => evaluate(knot, parameters)) ?? mapped;
  if (!knots) return { cells, spacings, grading: 1, dt, span };
  const widths = knots.slice(1).map((knot, j) => knot - knots[j]);
  const grading = widths.slice(1).reduce((most, width, j) => Math.max(most, width / widths[j], widths[j] / width), 1);
  return { cells, spacings: [widths.reduce((a, b) => Math.min(a, b))], grading, dt, span };
}
