/** The step as a matrix: the program, linearized about the initial data, for one wave or on a small grid. */

import type { SiteGroup } from "../../derive/boundary/layout.ts";
import type { Row } from "../../derive/program/linearize.ts";
import type { LocalProgram } from "../../derive/program/program.ts";
import { type Solve, solvesOf } from "../../derive/program/solves.ts";
import { S } from "../../derive/space/shapes.ts";
import type { Site } from "../../derive/space/sites.ts";
import type { Stencil } from "../../derive/space/stencil.ts";
import { levelAt, NEW } from "../../derive/time/plan.ts";
import { DT, fieldSymbol } from "../../model/jets.ts";
import { SIDES } from "../../model/problem/sides.ts";
import { gaussLegendre } from "../../numerics/mesh/quadrature.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { evaluator, type Values } from "../../symbolic/evaluate.ts";
import { decimal, type Expr, mul } from "../../symbolic/expr.ts";
import { inner, range } from "../../symbolic/lists.ts";
import { substitute } from "../../symbolic/traverse.ts";
import type { Complex } from "../algebra/complex.ts";
import { addComplex, addRow, type Dense, identity, solveInPlace, zeros } from "../algebra/dense.ts";
import { complexEigenvalues } from "../algebra/eigenvalues.ts";
import type { Place, State } from "../problem/state.ts";
import { symbolicSites } from "../truncation/rows.ts";
import { asAnalyzed, decidedBy, heightAt, rowsHaveTies } from "../truncation/ties.ts";
import { Lattice } from "./lattice.ts";
import { atOwnNode, partialsOf, type Tap, tapsOf } from "./linearized.ts";

/** What one jet gives to a linearized row: its taps, times `partial`. */
interface Share {
  equation: number;
  field: number;
  level: string;
  partial: Expr;
  taps: readonly Tap<number>[];
}

/** For each level, the columns that it has in a stage's equations. */
type Columns = Map<string, Dense>;
type Assemble = (stage: Solve, columns: (level: string) => Dense, all: Columns) => void;

/** The sites of a group, with a quadrature written out as its points. */
function sitesOf(group: SiteGroup, program: LocalProgram): readonly Site[] {
  if (!group.points) return group.sites;
  const [site] = symbolicSites(group, program);
  return gaussLegendre(group.points).map(({ node, weight }) => {
    const at = ({ first, weights }: Stencil, scale = 1) => ({
      first,
      weights: weights.map((each) => mul(substitute(each, S, decimal(node)), decimal(scale))),
    });
    return {
      position: decimal(node),
      stencil: (jet) => at(site.stencil(jet)),
      test: site.test && at(site.test, weight),
    };
  });
}

/** The size of each field, where they differ so much that round-off would hide the small ones; else 1. */
function unitsOf(sizes: readonly number[]): number[] {
  const usable = sizes.filter((size) => size > 0 && Number.isFinite(size));
  return sizes.map((size) => (Math.max(...usable) > 1e8 * Math.min(...usable) && usable.includes(size) ? size : 1));
}

export class FrozenStep {
  protected readonly program: LocalProgram;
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
    protected readonly spacings: readonly number[],
  ) {
    this.program = state.program;
    this.sites = new Map(this.program.step[0].layout.groups.map((group) => [group, sitesOf(group, this.program)]));
    const sizes = this.program.form.fields.map(({ name }) =>
      Math.max(...state.places.map((place) => Math.abs(state.at(place)(fieldSymbol(name))))),
    );
    this.units = unitsOf(sizes);
    this.tied = rowsHaveTies(this.program) ? Math.max(0, ...sizes.filter(Number.isFinite)) || 1 : 0;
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
      const angles = reached.map((by) => inner(by, thetas));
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
    const at = (j: number) =>
      entryOf(evaluators, j, () => this.evaluatorAt(placeOf(Math.min(Math.max(j, 0), cells)), dt));
    return this.compose((cells + space.extra) * fields, (stage, columns, all) => {
      const levels = stage.unknowns.length;
      const add = (site: Site, rows: readonly Row[], j: number, shift: number) => {
        const numberOf = at(j + site.position.value.valueOf());
        for (const { equation, field, level, partial, taps } of this.sharesAt(site, rows)) {
          const [matrix, value] = [columns(level), numberOf(partial)];
          for (const { row, indices, weight } of taps)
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

  /** The step on a grid in more dimensions, where the coefficients at a node are those at `placeOf` its knots. */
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
          for (const { equation, field, level, partial, taps } of shares) {
            const row = columns(level)[first + equation];
            for (const { indices, weight } of taps) row[nodeOf(indices) * fields + field] += numberOf(partial) * weight;
          }
        }
      }
    });
  }

  /** For each stage, what its interior rows take from each node. An `offset` is an index into `reached`. */
  private byOffset() {
    const offsets = new Map<string, { index: number; by: number[] }>();
    const entries = solvesOf(this.program).map(({ interior }) => {
      const merged = new Map<string, Omit<Share, "partial" | "taps"> & { offset: number; terms: [Expr, number][] }>();
      const shares = interior.flatMap(({ group, rows }) =>
        (this.sites.get(group) ?? []).flatMap((site) => this.sharesAt(site, rows)),
      );
      for (const { partial, taps, ...share } of shares) {
        for (const { row, indices, weight } of taps) {
          const by = indices.map((index) => index - row);
          const offset = entryOf(offsets, by.join(), () => ({ index: offsets.size, by })).index;
          const key = `${share.equation} ${share.field} ${share.level} ${by}`;
          entryOf(merged, key, () => ({ ...share, offset, terms: [] })).terms.push([atOwnNode(partial), weight]);
        }
      }
      return [...merged.values()];
    });
    return { entries, reached: [...offsets.values()].map(({ by }) => by) };
  }

  /** Evaluates the coefficients at a place. */
  protected evaluatorAt(place: Place, dt: number): (e: Expr) => number {
    const values = this.state.at(place, this.spacings);
    const flat: Values = (symbol) => (symbol === DT ? dt / this.program.substeps : values(symbol));
    if (!this.tied) return evaluator(flat);
    const [slope, ...bends] = place.shape ?? [1, 1, 1, 1];
    const shaped = (height: number, curvature: number) => {
      const rates = bends.map((bend) => bend * curvature);
      return evaluator((symbol) => flat(symbol) + slope * height * this.tied * heightAt(symbol, rates));
    };
    // A plain curve decides the branches. They are then linearized on a ramp too faint to change a coefficient.
    const [curve, ramp] = [shaped(1e-4, 0.02), shaped(1e-8, 0)];
    const decided = decidedBy((e) => Math.sign(curve(e)) || 0);
    return (e) => ramp(decided(e));
  }

  private sharesAt(site: Site, rows: readonly Row[]): Share[] {
    const known = entryOf(this.shares, rows, () => new Map());
    return entryOf(known, site, () => this.sharesOf(Array(this.spacings.length).fill(site), rows));
  }

  /** The linearized rows at one site along each axis. */
  private sharesOf(sites: readonly Site[], rows: readonly Row[]): Share[] {
    const { space, form, scheme } = this.program;
    const times = (product: number, weight: Expr) => product * this.weightOf(weight);
    return rows.flatMap((row, equation) =>
      partialsOf(asAnalyzed(row.equation, scheme)).map(([jet, partial]) => {
        const field = form.fields.findIndex(({ name }) => name === jet.field);
        const taps = tapsOf(sites, jet, this.units[field], times, space.centre);
        return { equation, field, level: jet.level ?? "", partial, taps };
      }),
    );
  }

  /** The map from the levels n, n - 1, ... to those a step later. Undefined if a stage is singular or not finite. */
  protected compose(size: number, assemble: Assemble): Dense | undefined {
    const { past } = this;
    const solves = solvesOf(this.program);
    const start = identity(size * past.length);
    let levels = past.map((_, k) => start.slice(k * size, (k + 1) * size));
    for (let substep = 0; substep < this.program.substeps; substep++) {
      const known: Columns = new Map(past.map((name, k) => [name, levels[k]]));
      if (!solves.every((solve) => solve.substep !== substep || solveStage(solve, known, assemble))) return undefined;
      levels = [known.get(NEW.name) ?? levels[0], ...levels.slice(0, -1)];
    }
    return levels.reduce((all, level) => all.concat(level));
  }
}

/** Adds the stage's levels to those that are known, each as a matrix on the state before the step. */
function solveStage(stage: Solve, known: Columns, assemble: Assemble): boolean {
  const [old] = known.values();
  const [size, height] = [old.length, old.length * stage.unknowns.length];
  const all: Columns = new Map();
  const columns = (level: string) => entryOf(all, level, () => zeros(height, size));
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
