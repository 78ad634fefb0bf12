import { S } from "../derive/space/shapes.ts";
import type { DiscreteSystem } from "../derive/system.ts";
import { evaluate } from "../symbolic/evaluate.ts";
import { State } from "./state.ts";

/** The grid for which stability is analyzed. */
export interface Grid {
  cells: number;
  /** On an uneven mesh, the width of the narrowest cell, which errs on the safe side. */
  h: number;
  dt: number;
  /** The length of the run. */
  span: number;
}

const MAX_SAMPLES = 1000;

export function gridOf(system: DiscreteSystem, cells: number, dt: number, span: number): Grid {
  const { parameters, left, right } = new State(system);
  const { list, map } = system.space.knots ?? {};
  const knot = (j: number) => {
    if (list) return evaluate(list[j], parameters);
    return (
      (right - left) * (map ? evaluate(map, (symbol) => (symbol === S ? j / cells : parameters(symbol))) : j / cells)
    );
  };
  const stride = list ? 1 : Math.ceil(cells / MAX_SAMPLES);
  let h = list || map ? knot(cells) - knot(cells - 1) : (right - left) / cells;
  for (let j = 0; (list || map) && j < cells; j += stride) h = Math.min(h, knot(j + 1) - knot(j));
  return { cells, h, dt, span };
}
