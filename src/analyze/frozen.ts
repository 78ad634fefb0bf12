/** The step as a matrix: the discrete system, linearized about the initial data, for one wave or on a small grid. */
import { Matrix, solve } from "ml-matrix";
import type { SiteGroup } from "../derive/boundary/layout.ts";
import { jetBehind } from "../derive/pattern.ts";
import { shapesAt } from "../derive/space/shapes.ts";
import type { Site } from "../derive/space/sites.ts";
import { range, type Stencil } from "../derive/space/stencil.ts";
import type { DiscreteSystem, Row, Stage } from "../derive/system.ts";
import { NEW, OLD } from "../derive/time/plan.ts";
import { DT, H, isJet, type Jet } from "../model/jets.ts";
import { SIDES } from "../model/problem.ts";
import { gaussLegendre } from "../numerics/quadrature.ts";
import { differentiate } from "../symbolic/differentiate.ts";
import { evaluator } from "../symbolic/evaluate.ts";
import { decimal, type Expr, mul } from "../symbolic/expr.ts";
import { symbolsOf } from "../symbolic/traverse.ts";
import { addComplex } from "./roots.ts";
import type { State } from "./state.ts";

/** One entry of a linearized row. `row` and `index` count coefficient indices from the site's knot. */
interface Entry {
  equation: number;
  row: number;
  index: number;
  field: number;
  level: string;
  value: number;
}

/** For each level, the columns that it has in a stage's equations. */
type Columns = Map<string, Matrix>;

function sitesOf({ sites, points }: SiteGroup, { space }: DiscreteSystem): readonly Site[] {
  const { shapes = [], padding, centre } = space;
  return !points
    ? sites
    : gaussLegendre(points).map(({ node, weight }) => {
        const stencil = ({ x }: Pick<Jet, "x">): Stencil => ({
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

export class FrozenStep {
  private readonly system: DiscreteSystem;
  private readonly partials = new Map<Row, [Jet, Expr][]>();
  private readonly sites: Map<SiteGroup, readonly Site[]>;
  private readonly stencils = new Map<Site, Map<string, Stencil>>();

  constructor(
    private readonly state: State,
    private readonly h: number,
  ) {
    this.system = state.system;
    this.sites = new Map(this.system.stages[0].layout.groups.map((group) => [group, sitesOf(group, this.system)]));
  }

  /** The amplification matrix as a function of theta = k h. It is complex, held as a real matrix of twice the size. */
  forWave(x: number, dt: number): (theta: number) => Matrix | undefined {
    const { stages, form } = this.system;
    const numberOf = this.evaluatorAt(x, dt);
    const size = 2 * form.fields.length;
    const entries = stages.map(({ interior }) =>
      interior.flatMap(({ group, rows }) =>
        (this.sites.get(group) ?? []).flatMap((site) => this.entries(site, rows, numberOf)),
      ),
    );
    return (theta) =>
      this.compose(size, (stage, columns) => {
        for (const { equation, row, index, field, level, value } of entries[stages.indexOf(stage)]) {
          const phase = theta * (index - row);
          addComplex(columns(level), equation, field, [value * Math.cos(phase), value * Math.sin(phase)]);
        }
      });
  }

  /** The step on a grid with its end rows. The coefficients at knot j are those at `place(j)`. */
  onGrid(cells: number, place: (j: number) => number, dt: number): Matrix | undefined {
    const { space, form } = this.system;
    const fields = form.fields.length;
    const evaluators = new Map(range(0, cells).map((j) => [place(j), this.evaluatorAt(place(j), dt)]));
    const at = (j: number) =>
      evaluators.get(place(Math.min(Math.max(Math.round(j), 0), cells))) ?? this.evaluatorAt(place(j), dt);
    const size = (cells + space.extra) * fields;
    return this.compose(size, (stage, columns, all) => {
      const levels = stage.unknowns.length;
      const add = (site: Site, rows: readonly Row[], j: number, shift: number) => {
        for (const { equation, row, index, field, level, value } of this.entries(
          site,
          rows,
          at(j + site.position.value.valueOf()),
        )) {
          const [i, k] = [((j + row) * fields + shift) * levels + equation, (j + index) * fields + field];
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
          eachRow(to, (m, i) =>
            m.setRow(
              i,
              m
                .getRowVector(i + (from - to) * levels)
                .mul(at(j)(factor))
                .add(m.getRowVector(i)),
            ),
          );
        }
        for (const { end, rows } of stage.ends[side]) {
          eachRow(end.row, (matrix, i) => matrix.mulRow(i, 0));
          add(end.site, rows, j, end.row);
        }
      }
    });
  }

  private evaluatorAt(x: number, dt: number): (e: Expr) => number {
    const values = this.state.at(x, this.h);
    return evaluator((symbol) => (symbol === DT ? dt : values(symbol)));
  }

  private entries(site: Site, rows: readonly Row[], numberOf: (e: Expr) => number): Entry[] {
    const { space, form } = this.system;
    const spread = ({ first, weights }: Stencil) =>
      weights.map((weight, k) => [first + space.centre + k, numberOf(weight)]);
    const tests = site.test ? spread(site.test) : [[0, 1]];
    return rows.flatMap((each, equation) =>
      this.partialsOf(each).flatMap(([jet, partial]) => {
        const place = {
          equation,
          field: form.fields.findIndex(({ name }) => name === jet.field),
          level: jet.level ?? "",
        };
        return spread(this.stencil(site, jet)).flatMap(([index, weight]) =>
          tests.map(([row, test]) => ({ ...place, row, index, value: numberOf(partial) * weight * test })),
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

  private stencil(site: Site, jet: Jet): Stencil {
    const known = this.stencils.get(site) ?? new Map<string, Stencil>();
    const key = `${jet.x} ${jet.plain}`;
    const stencil = known.get(key) ?? site.stencil(jet);
    this.stencils.set(site, known.set(key, stencil));
    return stencil;
  }

  /** Solves the stages in turn for each level as a matrix on the old one. Undefined if one is singular or not finite. */
  private compose(
    size: number,
    assemble: (stage: Stage, columns: (level: string) => Matrix, all: Columns) => void,
  ): Matrix | undefined {
    const known: Columns = new Map([[OLD.name, Matrix.eye(size)]]);
    for (const stage of this.system.stages) {
      const height = size * stage.unknowns.length;
      const all: Columns = new Map();
      const columns = (level: string) =>
        all.get(level) ?? (all.set(level, Matrix.zeros(height, size)).get(level) as Matrix);
      assemble(stage, columns, all);
      const [left, right] = [Matrix.zeros(height, height), Matrix.zeros(height, size)];
      for (const [k, { name }] of stage.unknowns.entries()) left.setSubMatrix(columns(name), 0, k * size);
      for (const [level, matrix] of known) right.sub(level === OLD.name ? columns(level) : columns(level).mmul(matrix));
      for (let i = 0; i < height; i++) {
        const scale = 1 / Math.max(...left.getRow(i).map(Math.abs));
        left.mulRow(i, scale);
        right.mulRow(i, scale);
      }
      try {
        const solved = solve(left, right);
        if (!Number.isFinite(solved.sum())) return undefined;
        for (const [k, { name }] of stage.unknowns.entries())
          known.set(name, solved.subMatrix(k * size, (k + 1) * size - 1, 0, size - 1));
      } catch {
        return undefined;
      }
    }
    return known.get(NEW.name);
  }
}
