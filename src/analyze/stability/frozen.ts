/** The step as a matrix: the program, linearized about the initial data, for one wave or on a small grid. */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import { jetBehind } from "../../derive/program/band-pattern.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { type Solve, solvesOf } from "../../derive/program/solves.ts";
import { shapesAt } from "../../derive/space/shapes.ts";
import type { Site } from "../../derive/space/sites.ts";
import { onAxis, range, type Stencil } from "../../derive/space/stencil.ts";
import { levelAt, NEW } from "../../derive/time/plan.ts";
import { type AxisJet, alongAxis, DT, fieldSymbol, H, isJet, type Jet } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { differentiate } from "../../symbolic/differentiate.ts";
import { evaluator, type Values } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, mul } from "../../symbolic/expr.ts";
import { memoized, symbolsOf } from "../../symbolic/traverse.ts";
import type { Complex } from "../algebra/complex.ts";
import { addComplex, addRow, type Dense, solveInPlace, zeros } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place, State } from "../problem/state.ts";
import { asAnalyzed, decidedBy, hasTies, riseAt } from "../truncation/ties.ts";
import { Lattice } from "./lattice.ts";
import { atOwnNode } from "./symbolic/entries.ts";

/** A weight of a stencil. `row` and `indices` count coefficient indices from the site's knot. */
interface Weight {
  row: number;
  indices: readonly number[];
  weight: number;
}

/** What one jet gives to a linearized row: its weights, times `partial`. */
interface Share {
  equation: number;
  field: number;
  level: string;
  partial: Expr;
  weights: readonly Weight[];
}

/** For each level, the columns that it has in a stage's equations. */
type Columns = Map<string, Dense>;
type Assemble = (stage: Solve, columns: (level: string) => Dense, all: Columns) => void;

function sitesOf({ sites, points }: SiteGroup, { space }: LocalProgram): readonly Site[] {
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

const sizesOf = (state: State): number[] =>
  state.program.form.fields.map(({ name }) =>
    Math.max(...state.places.map((place) => Math.abs(state.at(place)(fieldSymbol(name))))),
  );

/** The size of each field, where they differ so much that round-off would hide the small ones; else 1. */
function unitsOf(sizes: readonly number[]): number[] {
  const usable = sizes.filter((size) => size > 0 && Number.isFinite(size));
  return sizes.map((size) => (Math.max(...usable) > 1e8 * Math.min(...usable) && usable.includes(size) ? size : 1));
}

export class FrozenStep {
  private readonly program: LocalProgram;
  private readonly sites: Map<SiteGroup, readonly Site[]>;
  private readonly shares = new Map<readonly Row[], Map<Site, Share[]>>();
  private interior?: ReturnType<FrozenStep["byOffset"]>;
  private readonly units: number[];
  /** The size of the fields if the rows have ties, and otherwise 0. */
  private readonly tied: number;
  /** Gives the weights, which are the same at every place. */
  private readonly weightOf: (e: Expr) => number;
  /** The levels n, n - 1, ... that a step starts from. */
  private readonly past: string[];

  constructor(
    private readonly state: State,
    private readonly spacings: readonly number[],
  ) {
    this.program = state.program;
    this.sites = new Map(this.program.step[0].layout.groups.map((group) => [group, sitesOf(group, this.program)]));
    const sizes = sizesOf(state);
    this.units = unitsOf(sizes);
    this.tied = hasTies(this.program) ? Math.max(0, ...sizes.filter(Number.isFinite)) || 1 : 0;
    this.weightOf = evaluator(state.at(state.places[0], spacings));
    this.past = range(0, this.program.depth).map((k) => levelAt(-k).name);
  }

  /** The amplification factors as a function of k h along each axis. None where the step is singular. */
  forWave(place: Place, dt: number): (thetas: readonly number[]) => Complex[] {
    const { form } = this.program;
    const stages = solvesOf(this.program);
    const numberOf = this.evaluatorAt(place, dt);
    this.interior ??= this.byOffset();
    const { reached } = this.interior;
    const entries = this.interior.entries.map((own) =>
      own.map(({ terms, ...entry }) => ({
        ...entry,
        value: terms.reduce((total, [partial, weight]) => total + numberOf(partial) * weight, 0),
      })),
    );
    return (thetas) => {
      const angles = reached.map((by) => by.reduce((total, cells, axis) => total + cells * thetas[axis], 0));
      const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
      const matrix = this.compose(2 * form.fields.length, (stage, columns) => {
        for (const { equation, offset, field, level, value } of entries[stages.indexOf(stage)])
          addComplex(columns(level), equation, field, [value * cosines[offset], value * sines[offset]]);
      });
      return matrix ? complexEigenvalues(matrix) : [];
    };
  }

  /** The step on a line of cells with its end rows. The coefficients j cells from its left end are those at `placeOf(j)`. */
  onGrid(cells: number, placeOf: (j: number) => Place, dt: number): Dense | undefined {
    const { space, form } = this.program;
    const fields = form.fields.length;
    const evaluators = new Map<number, (e: Expr) => number>();
    const at = (j: number) => {
      const known = evaluators.get(j) ?? this.evaluatorAt(placeOf(Math.min(Math.max(j, 0), cells)), dt);
      evaluators.set(j, known);
      return known;
    };
    return this.compose((cells + space.extra) * fields, (stage, columns, all) => {
      const levels = stage.unknowns.length;
      const add = (site: Site, rows: readonly Row[], j: number, shift: number) => {
        const numberOf = at(j + site.position.value.valueOf());
        for (const { equation, field, level, partial, weights } of this.sharesAt(site, rows)) {
          const [matrix, value] = [columns(level), numberOf(partial)];
          for (const { row, indices, weight } of weights)
            matrix[((j + row) * fields + shift) * levels + equation][(j + indices[0]) * fields + field] +=
              value * weight;
        }
      };
      for (const { group, rows } of stage.interior) {
        for (const j of range(group.from, cells + group.to)) {
          for (const site of this.sites.get(group) ?? []) add(site, rows, j, stage.layout.rowShift);
        }
      }
      for (const side of SIDES) {
        const j = side === "left" ? 0 : cells;
        const eachRow = (row: number, change: (matrix: Dense, i: number) => void) => {
          for (const matrix of all.values())
            for (const level of range(0, levels - 1)) change(matrix, (j * fields + row) * levels + level);
        };
        for (const { from, to, factor } of stage.layout.transfers?.[side] ?? [])
          eachRow(to, (matrix, i) => addRow(matrix[i], at(j)(factor), matrix[i + (from - to) * levels]));
        for (const { end, rows } of stage.ends[side]) {
          eachRow(end.row, (matrix, i) => matrix[i].fill(0));
          add(end.site, rows, j, end.row);
        }
      }
    });
  }

  /** The same in more dimensions, where the coefficients at a node are those at `placeOf` its knots. */
  onLattice(cells: readonly number[], placeOf: (knots: readonly number[]) => Place, dt: number): Dense | undefined {
    const { space, form } = this.program;
    const fields = form.fields.length;
    const lattice = new Lattice(this.program, cells);
    return this.compose(lattice.size * fields, (stage, columns) => {
      for (const node of range(0, lattice.size - 1)) {
        const { knots, rowsOf } = lattice.at(stage, node);
        const numberOf = this.evaluatorAt(placeOf(knots), dt);
        const nodeOf = (indices: readonly number[]) =>
          lattice.nodeAt(indices.map((index, axis) => knots[axis] + index - space.centre));
        for (const own of range(0, fields - 1)) {
          const first = (node * fields + own) * stage.unknowns.length;
          const shares = rowsOf(own).flatMap(({ sites, rows }) => this.sharesOf(sites, rows));
          // A ghost that nothing reads has no row, and is held at zero.
          for (const [k, { name }] of shares.length ? [] : stage.unknowns.entries())
            columns(name)[first + k][node * fields + own] = 1;
          for (const { equation, field, level, partial, weights } of shares) {
            const row = columns(level)[first + equation];
            for (const { indices, weight } of weights)
              row[nodeOf(indices) * fields + field] += numberOf(partial) * weight;
          }
        }
      }
    });
  }

  /** For each stage, what its interior rows take from each node. An `offset` is an index into `reached`. */
  private byOffset() {
    const offsets = new Map<string, { index: number; by: number[] }>();
    const entries = solvesOf(this.program).map(({ interior }) => {
      const merged = new Map<
        string,
        Omit<Share, "partial" | "weights"> & { offset: number; terms: [Expr, number][] }
      >();
      const shares = interior.flatMap(({ group, rows }) =>
        (this.sites.get(group) ?? []).flatMap((site) => this.sharesAt(site, rows)),
      );
      for (const { partial, weights, ...share } of shares) {
        for (const { row, indices, weight } of weights) {
          const by = indices.map((index) => index - row);
          const offset = offsets.get(by.join()) ?? { index: offsets.size, by };
          const key = `${share.equation} ${share.field} ${share.level} ${by}`;
          const entry = merged.get(key) ?? { ...share, offset: offset.index, terms: [] };
          entry.terms.push([atOwnNode(partial), weight]);
          offsets.set(by.join(), offset);
          merged.set(key, entry);
        }
      }
      return [...merged.values()];
    });
    return { entries, reached: [...offsets.values()].map(({ by }) => by) };
  }

  private evaluatorAt(place: Place, dt: number): (e: Expr) => number {
    const values = this.state.at(place, this.spacings);
    const flat: Values = (symbol) => (symbol === DT ? dt / this.program.substeps : values(symbol));
    if (!this.tied) return evaluator(flat);
    const [slope, ...bends] = place.shape ?? [1, 1, 1, 1];
    const shaped = (height: number, curvature: number) => {
      const rates = bends.map((bend) => bend * curvature);
      return evaluator((symbol) => flat(symbol) + slope * height * this.tied * riseAt(symbol, rates));
    };
    // A plain curve decides the branches. They are then linearized on a ramp too faint to change a coefficient.
    const [curve, ramp] = [shaped(1e-4, 0.02), shaped(1e-8, 0)];
    const decided = decidedBy((e) => Math.sign(curve(e)) || 0);
    return (e) => ramp(decided(e));
  }

  private sharesAt(site: Site, rows: readonly Row[]): Share[] {
    const known = this.shares.get(rows) ?? new Map<Site, Share[]>();
    const shares =
      known.get(site) ??
      this.sharesOf(
        this.spacings.map(() => site),
        rows,
      );
    this.shares.set(rows, known.set(site, shares));
    return shares;
  }

  /** `sites` has one for each axis. */
  private sharesOf(sites: readonly Site[], rows: readonly Row[]): Share[] {
    const { space, form, scheme } = this.program;
    const spread = ({ first, weights }: Stencil) =>
      weights.map((each, k) => [first + space.centre + k, this.weightOf(each)]);
    const tests = sites[0].test ? spread(sites[0].test) : [[0, 1]];
    return rows.flatMap((row, equation) =>
      partialsOf(asAnalyzed(row.equation, scheme)).map(([jet, partial]) => {
        const field = form.fields.findIndex(({ name }) => name === jet.field);
        const weights = sites.reduce(
          (all, site, axis) => {
            const along = spread(stencilOf(site, jet, axis));
            return all.flatMap(({ row, indices, weight }) =>
              along.map(([index, own]) => ({ row, indices: [...indices, index], weight: weight * own })),
            );
          },
          tests.map(([at, test]): Weight => ({ row: at, indices: [], weight: this.units[field] * test })),
        );
        return { equation, field, level: jet.level ?? "", partial, weights };
      }),
    );
  }

  /** The map from the levels n, n - 1, ... to those a step later. Undefined if a stage is singular or not finite. */
  private compose(size: number, assemble: Assemble): Dense | undefined {
    const { past } = this;
    const solves = solvesOf(this.program);
    const identity = zeros(size * past.length, size * past.length);
    for (let i = 0; i < identity.length; i++) identity[i][i] = 1;
    let levels = past.map((_, k) => identity.slice(k * size, (k + 1) * size));
    for (const own of new Set(solves.map(({ sweep }) => sweep))) {
      const substep = solves.filter(({ sweep }) => sweep === own);
      const known: Columns = new Map(past.map((name, k) => [name, levels[k]]));
      if (!substep.every((stage) => solveStage(stage, known, assemble))) return undefined;
      levels = [known.get(NEW.name) ?? levels[0], ...levels.slice(0, -1)];
    }
    return levels.reduce((all, level) => all.concat(level));
  }
}

const partialsOf = memoized((equation) =>
  symbolsOf(equation)
    .filter(isJet)
    .map((jet): [Jet, Expr] => [jetBehind(jet), differentiate(equation, jet)]),
);

const stencils = new WeakMap<Site, Map<string, Stencil>>();

function stencilOf(site: Site, jet: Jet, axis: number): Stencil {
  const known = stencils.get(site) ?? new Map<string, Stencil>();
  const key = JSON.stringify([axis, alongAxis(jet, axis)]);
  const stencil = known.get(key) ?? onAxis(site.stencil(alongAxis(jet, axis)), axis);
  stencils.set(site, known.set(key, stencil));
  return stencil;
}

/** Adds the stage's levels to those that are known, each as a matrix on the state before the step. */
function solveStage(stage: Solve, known: Columns, assemble: Assemble): boolean {
  const [old] = known.values();
  const [size, height] = [old.length, old.length * stage.unknowns.length];
  const all: Columns = new Map();
  const columns = (level: string) => all.get(level) ?? (all.set(level, zeros(height, size)).get(level) as Dense);
  assemble(stage, columns, all);
  const blocks = stage.unknowns.map(({ name }) => columns(name));
  const left = blocks.reduce((rows, block) => rows.map((row, i) => row.concat(block[i])));
  const right = zeros(height, old[0].length);
  for (const [level, matrix] of known) {
    const weights = all.get(level) ?? [];
    for (let i = 0; i < weights.length; i++) for (let j = 0; j < size; j++) addRow(right[i], -weights[i][j], matrix[j]);
  }
  const solved = solveInPlace(left, right);
  if (solved)
    for (const [k, { name }] of stage.unknowns.entries()) known.set(name, solved.slice(k * size, (k + 1) * size));
  return Boolean(solved);
}
