/** The step as a matrix: the discrete system, linearized about the initial data, for one wave or on a small grid. */

import { Matrix, solve } from "ml-matrix";
import type { SiteGroup } from "../derive/boundary/layout.ts";
import { jetBehind } from "../derive/pattern.ts";
import { shapesAt } from "../derive/space/shapes.ts";
import type { Site } from "../derive/space/sites.ts";
import { onAxis, range, type Stencil } from "../derive/space/stencil.ts";
import type { DiscreteSystem, Row, Stage } from "../derive/system.ts";
import { levelAt, NEW } from "../derive/time/plan.ts";
import { type AxisJet, alongAxis, DT, fieldSymbol, H, isJet, type Jet } from "../model/jets.ts";
import { SIDES } from "../model/sides.ts";
import { gaussLegendre } from "../numerics/quadrature.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluator } from "../symbolic/evaluate.ts";
import { decimal, type Expr, mul } from "../symbolic/expr.ts";
import { symbolsOf } from "../symbolic/traverse.ts";
import { addComplex } from "./eigenvalues.ts";
import type { Place, State } from "./state.ts";

/** One entry of a linearized row. `row` and `indices` count coefficient indices from the site's knot. */
interface Entry {
  equation: number;
  row: number;
  indices: readonly number[];
  field: number;
  level: string;
  value: number;
}

/** For each level, the columns that it has in a stage's equations. */
type Columns = Map<string, Matrix>;
type Assemble = (stage: Stage, columns: (level: string) => Matrix, all: Columns) => void;

function sitesOf({ sites, points }: SiteGroup, { space }: DiscreteSystem): readonly Site[] {
  const { shapes = [], padding, centre } = space;
  if (!points) return sites;
  return gaussLegendre(points).map(({ node, weight }) => {
    const stencil = ({ x }: AxisJet): Stencil => ({
      first: padding - centre,
      weights: shapesAt(shapes, x, decimal(node)),
    });
    const { first, weights } = stencil({ x: 0 });
    return {
      position: decimal(node),
      stencil,
      test: { first, weights: weights.map((each) => mul(each, decimal(weight), H)) },
    };
  });
}

/** The size of each field, where they differ so much that round-off would hide the small ones; else 1. */
function unitsOf(state: State): number[] {
  const sizes = state.system.form.fields.map(({ name }) =>
    Math.max(...state.places.map((place) => Math.abs(state.at(place)(fieldSymbol(name))))),
  );
  const usable = sizes.filter((size) => size > 0 && Number.isFinite(size));
  return sizes.map((size) => (Math.max(...usable) > 1e8 * Math.min(...usable) && usable.includes(size) ? size : 1));
}

export class FrozenStep {
  private readonly system: DiscreteSystem;
  private readonly partials = new Map<Row, [Jet, Expr][]>();
  private readonly sites: Map<SiteGroup, readonly Site[]>;
  private readonly stencils = new Map<Site, Map<string, Stencil>>();
  private readonly units: number[];

  constructor(
    private readonly state: State,
    private readonly spacings: readonly number[],
  ) {
    this.system = state.system;
    this.sites = new Map(this.system.stages[0].layout.groups.map((group) => [group, sitesOf(group, this.system)]));
    this.units = unitsOf(state);
  }

  /** The amplification matrix as a function of k h along each axis. It is complex, held as a real matrix of twice the size. */
  forWave(place: Place, dt: number): (thetas: readonly number[]) => Matrix | undefined {
    const { stages, form } = this.system;
    const numberOf = this.evaluatorAt(place, dt);
    const entries = stages.map(({ interior }) =>
      interior.flatMap(({ group, rows }) =>
        (this.sites.get(group) ?? []).flatMap((site) => this.entries(site, rows, numberOf)),
      ),
    );
    return (thetas) =>
      this.compose(2 * form.fields.length, (stage, columns) => {
        for (const { equation, row, indices, field, level, value } of entries[stages.indexOf(stage)]) {
          const phase = thetas.reduce((total, theta, axis) => total + theta * (indices[axis] - row), 0);
          addComplex(columns(level), equation, field, [value * Math.cos(phase), value * Math.sin(phase)]);
        }
      });
  }

  /** The step on a line of cells with its end rows. The coefficients at knot j are those at `placeOf(j)`. */
  onGrid(cells: number, placeOf: (j: number) => Place, dt: number): Matrix | undefined {
    const { space, form } = this.system;
    const fields = form.fields.length;
    const evaluators = new Map<Place, (e: Expr) => number>();
    const at = (j: number) => {
      const place = placeOf(Math.min(Math.max(Math.round(j), 0), cells));
      const known = evaluators.get(place) ?? this.evaluatorAt(place, dt);
      evaluators.set(place, known);
      return known;
    };
    return this.compose((cells + space.extra) * fields, (stage, columns, all) => {
      const levels = stage.unknowns.length;
      const add = (site: Site, rows: readonly Row[], j: number, shift: number) => {
        for (const { equation, row, indices, field, level, value } of this.entries(
          site,
          rows,
          at(j + site.position.value.valueOf()),
        )) {
          const [i, k] = [((j + row) * fields + shift) * levels + equation, (j + indices[0]) * fields + field];
          columns(level).set(i, k, columns(level).get(i, k) + value);
        }
      };
      for (const { group, rows } of stage.interior) {
        for (const j of range(group.from, cells + group.to)) {
          for (const site of this.sites.get(group) ?? []) add(site, rows, j, stage.layout.rowShift);
        }
      }
      for (const side of SIDES) {
        const j = side === "left" ? 0 : cells;
        const eachRow = (row: number, change: (matrix: Matrix, i: number) => void) => {
          for (const matrix of all.values())
            for (const level of range(0, levels - 1)) change(matrix, (j * fields + row) * levels + level);
        };
        for (const { from, to, factor } of stage.layout.transfers?.[side] ?? []) {
          const source = (matrix: Matrix, i: number) =>
            matrix.getRowVector(i + (from - to) * levels).mul(at(j)(factor));
          eachRow(to, (matrix, i) => matrix.setRow(i, source(matrix, i).add(matrix.getRowVector(i))));
        }
        for (const { end, rows } of stage.ends[side]) {
          eachRow(end.row, (matrix, i) => matrix.mulRow(i, 0));
          add(end.site, rows, j, end.row);
        }
      }
    });
  }

  private evaluatorAt(place: Place, dt: number): (e: Expr) => number {
    const { time, stages } = this.system;
    const values = this.state.at(place, this.spacings);
    return evaluator((symbol) => (symbol === DT ? dt / (time.formula?.sweeps ? stages.length : 1) : values(symbol)));
  }

  private entries(site: Site, rows: readonly Row[], numberOf: (e: Expr) => number): Entry[] {
    const { space, form } = this.system;
    const spread = ({ first, weights }: Stencil) =>
      weights.map((weight, k) => [first + space.centre + k, numberOf(weight)]);
    const tests = site.test ? spread(site.test) : [[0, 1]];
    return rows.flatMap((each, equation) =>
      this.partialsOf(each).flatMap(([jet, partial]) => {
        const field = form.fields.findIndex(({ name }) => name === jet.field);
        const own = { equation, field, level: jet.level ?? "", indices: [] as number[] };
        return this.spacings.reduce(
          (all, _, axis) =>
            all.flatMap((entry) =>
              spread(this.stencil(site, jet, axis)).map(([index, weight]) => ({
                ...entry,
                indices: entry.indices.concat(index),
                value: entry.value * weight,
              })),
            ),
          tests.map(([row, test]) => ({ ...own, row, value: numberOf(partial) * this.units[field] * test })),
        );
      }),
    );
  }

  private partialsOf(row: Row): [Jet, Expr][] {
    const partials =
      this.partials.get(row) ??
      symbolsOf(row.equation)
        .filter(isJet)
        .map((jet): [Jet, Expr] => [jetBehind(jet), differentiate(row.equation, jet)]);
    this.partials.set(row, partials);
    return partials;
  }

  private stencil(site: Site, jet: Jet, axis: number): Stencil {
    const known = this.stencils.get(site) ?? new Map<string, Stencil>();
    const key = JSON.stringify([axis, alongAxis(jet, axis)]);
    const stencil = known.get(key) ?? onAxis(site.stencil(alongAxis(jet, axis)), axis);
    this.stencils.set(site, known.set(key, stencil));
    return stencil;
  }

  /** The map from the levels n, n - 1, ... to those a step later. Undefined if a stage is singular or not finite. */
  private compose(size: number, assemble: Assemble): Matrix | undefined {
    const { time, stages } = this.system;
    const past = range(0, time.formula?.depth ?? 0).map((k) => levelAt(-k).name);
    const width = size * past.length;
    let levels = past.map((_, k) => Matrix.eye(width).subMatrix(k * size, (k + 1) * size - 1, 0, width - 1));
    for (const substep of time.formula?.sweeps ? stages.map((stage) => [stage]) : [stages]) {
      const known: Columns = new Map(past.map((name, k) => [name, levels[k]]));
      if (!substep.every((stage) => this.solveStage(stage, known, assemble))) return undefined;
      levels = [known.get(NEW.name) ?? levels[0], ...levels.slice(0, -1)];
    }
    return new Matrix(levels.flatMap((level) => level.to2DArray()));
  }

  /** Adds the stage's levels to those that are known, each as a matrix on the state before the step. */
  private solveStage(stage: Stage, known: Columns, assemble: Assemble): boolean {
    const [{ rows: size, columns: width }] = known.values();
    const height = size * stage.unknowns.length;
    const all: Columns = new Map();
    const columns = (level: string) =>
      all.get(level) ?? (all.set(level, Matrix.zeros(height, size)).get(level) as Matrix);
    assemble(stage, columns, all);
    const [left, right] = [Matrix.zeros(height, height), Matrix.zeros(height, width)];
    for (const [k, { name }] of stage.unknowns.entries()) left.setSubMatrix(columns(name), 0, k * size);
    for (const [level, matrix] of known) if (all.has(level)) right.sub(columns(level).mmul(matrix));
    for (let i = 0; i < height; i++) {
      const scale = 1 / Math.max(...left.getRow(i).map(Math.abs));
      left.mulRow(i, scale);
      right.mulRow(i, scale);
    }
    try {
      const solved = solve(left, right);
      for (const [k, { name }] of stage.unknowns.entries())
        known.set(name, solved.subMatrix(k * size, (k + 1) * size - 1, 0, width - 1));
      return Number.isFinite(solved.sum());
    } catch {
      return false;
    }
  }
}
