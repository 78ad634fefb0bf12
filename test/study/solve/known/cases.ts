// Draws a problem from a family, restates it in other units, and measures the true error of a solver on it.
import fc from "fast-check";
import { pulse, SHAPES } from "./answers.ts";
import { FAMILIES } from "./families.ts";

const rounded = (value) => Number(value.toPrecision(4));

function drawing(seed) {
  const stream = fc.sample(fc.noBias(fc.nat(1e9)), { seed, numRuns: 64 });
  const share = () => stream.pop() / (1e9 + 1);
  const between = (lo, hi) => rounded(lo + (hi - lo) * share());
  const scale = (lo, hi) => rounded(lo * (hi / lo) ** share());
  const pick = (list) => list[Math.floor(list.length * share())];
  return {
    between,
    scale,
    pick,
    pulse: (narrowest, widest, shapes = Object.keys(SHAPES)) =>
      pulse(SHAPES[pick(shapes)], between(0.15, 0.8), scale(narrowest, widest)),
  };
}

/** Restates a formula for lengths, times and fields that are L, T and U times as large. */
function inUnits(formula, { L, T, U }) {
  const unitOf = (letters) => [...letters].map((letter) => `*${letter === "t" ? T : L}`).join("");
  return String(formula).replace(/diff\(|, x\)|\b[uv](?:_(\w+))?\b|\b[xyzt]\b/g, (word, letters = "") => {
    if (word === "diff(") return `${L}*diff(`;
    if (word === ", x)") return word;
    return /^[uv]/.test(word) ? `(${word}${unitOf(letters)}/${U})` : `(${word}/${word === "t" ? T : L})`;
  });
}

const mapValues = (object, f) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, f(value, key)]));

/** The answer is costly, so it is compared at this many nodes, and then at all those around the worst. */
const NODES = 400;

/** Problem `seed` of a family. A third of the problems keep the units of the family. */
export function caseOf(family, seed) {
  const draw = drawing(1000 * seed + family.length + family.charCodeAt(4));
  const unit = () => Number(`1e${Math.round(draw.between(-9.49, 9.49))}`);
  const units = seed % 3 ? { L: unit(), T: unit(), U: unit() } : { L: 1, T: 1, U: 1 };
  const { L, T, U } = units;
  const usual = draw.pick([1e-3, 1e-4, 1e-4, 1e-5]);
  const {
    equations,
    domain = { x: [0, 1] },
    initial,
    boundary,
    answer,
    peak = 0,
    tol = usual,
    cells,
  } = FAMILIES[family](draw);
  const restated = (formulas) => [formulas].flat().map((formula) => inUnits(formula, units));
  const problem = {
    name: "known",
    equations: restated(equations),
    domain: mapValues(domain, () => [0, L]),
    time: [0, T],
    initial: mapValues(initial, (formula, key) => `${key === "u_t" ? U / T : U}*(${restated(formula)})`),
    boundary: boundary === "periodic" ? boundary : mapValues(boundary, restated),
  };

  /** The largest error of u, as a share of its size: at nodes all over the grid, around the worst, and between nodes. */
  function errorOf(solver) {
    const values = solver.values("u");
    let size = peak;
    const errorAt = (point, value) => {
      const right = answer(...point.map((coordinate) => coordinate / L));
      size = Math.max(size, Math.abs(right));
      return Math.abs(value / U - right);
    };
    const atNode = (index) => {
      let rest = index;
      const point = solver.axes.map(({ points }) => {
        const coordinate = points[rest % points.length];
        rest = Math.floor(rest / points.length);
        return coordinate;
      });
      return { index, error: errorAt(point, values[index]) };
    };
    const spread = Array.from({ length: NODES }, (_, k) => atNode(Math.round((k * (values.length - 1)) / (NODES - 1))));
    const worst = spread.reduce((a, b) => (b.error > a.error ? b : a)).index;
    const reach = Math.min(Math.ceil(values.length / NODES), NODES / 2);
    const near = Array.from({ length: 2 * reach }, (_, k) => worst + k - reach).filter((index) => index in values);
    const between = [0.137, 0.421, 0.779].map((share) => solver.axes.map(() => share * L));
    const errors = [...spread, ...near.map(atNode)].map(({ error }) => error);
    return Math.max(...errors, ...between.map((point) => errorAt(point, solver.evaluate("u", point)))) / size;
  }
  return { problem, tol, cells, errorOf };
}
