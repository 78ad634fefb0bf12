/** The stages of a plain module. They call its rows point by point, and leave the solves to the stages of a tuned one. */

import { BandSystem } from "../linear/band-system.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Point, type PointKernels, type Site } from "../mesh/point.ts";
import { IDENTITY, type Stencil } from "../mesh/stencil.ts";
import { indicesOf } from "../mesh/tensor.ts";
import type { Assembly } from "../module/model.ts";
import { GridStage, type GridStageDefinition } from "../stages/grid/grid-stage.ts";
import type { GridMatrix } from "../stages/grid/lines.ts";
import type { Shell, Zone } from "../stages/grid/shell.ts";
import { type BandStageDefinition, Stage } from "../stages/stage.ts";
import { inKernels, onStencils, type PlainDefinition } from "./rows.ts";

/** With `test`, the equation at a site is spread over the rows of several knots, by those weights. */
type TestedSite = Site & { test?: Stencil };

interface EndRow {
  row: number;
  equation: string;
  site: Site;
}

/** Adds a multiple of one row to another, before the end rows replace theirs. */
type Transfer = readonly [from: number, to: number, factor: number];

/** Which equation fills each row of a band. Rows take the fields in turn, and count from those of the knot at hand. */
export interface Layout {
  /** Sites that repeat for each knot from `from` to cells + `to`. Their equations fill the rows from `row` on. */
  interior: readonly {
    from: number;
    to: number;
    row: number;
    equations: readonly string[];
    sites: readonly TestedSite[] | ((knot: number) => readonly TestedSite[]);
  }[];
  left?: readonly EndRow[];
  right?: readonly EndRow[];
  leftTransfers?: readonly Transfer[];
  rightTransfers?: readonly Transfer[];
}

/** The rows of a band, unsolved. On a ring, the arrays start with so many periodic `copies`. */
function bandAssembly(mesh: Mesh, { unknowns, lower, upper, assemble }: BandStageDefinition, copies: number): Assembly {
  const block = unknowns.length;
  const system = new BandSystem({ block, lower, upper }, unknowns[0].length * block);
  const places = Int32Array.from(unknowns[0], (_, i) => (mesh.periodic ? (i + mesh.cells - copies) % mesh.cells : i));
  const folded = (i: number) => places[Math.floor(i / block)] * block + (i % block);
  return {
    places,
    assemble(t, dt, residual, add) {
      system.clearRows(0, system.size, Boolean(add));
      assemble(system, t, dt, Boolean(add));
      for (let i = 0; i < system.size; i++) {
        residual[folded(i)] += system.residual[i];
        for (let j = Math.max(i - lower, 0); add && j <= Math.min(i + upper, system.size - 1); j++)
          add(folded(i), folded(j), system.jacobian[i * (lower + upper) + lower + j]);
      }
    },
  };
}

export function plainStage(
  mesh: Mesh,
  layout: Layout,
  definition: PlainDefinition & Pick<BandStageDefinition, "lower" | "upper" | "endRows">,
): Stage {
  const point = new Point({ strides: [1, 0, 0] });
  const { stage, kernels } = inKernels(definition, onStencils(point));
  const { lower, upper } = definition;
  const [levels, block] = [definition.unknowns.length, stage.unknowns.length];
  const sitesAt = layout.interior.map((): (readonly TestedSite[])[] => []);

  const assemble: BandStageDefinition["assemble"] = (system, t, dt, withJacobian) => {
    const first = (knot: number, row: number) => knot * block + row * levels;
    const add = (equation: string, { position, stencils, test = IDENTITY }: TestedSite, knot: number, row: number) => {
      point.clear(levels);
      point.origin = knot;
      point.along = [stencils];
      point.coordinates[0] = mesh.at(knot + position);
      kernels[equation]?.(point, t, dt, withJacobian);
      const { residuals, entries, filled } = point;
      for (let k = 0; k < test.weights.length; k++) {
        const [top, weight] = [first(knot + test.first + k, row), test.weights[k]];
        for (let level = 0; level < levels; level++) system.residual[top + level] += weight * residuals[level];
        for (let e = 0; e < filled; e += 4) {
          const column = entries[e + 1] * block + entries[e + 2];
          system.jacobian[(top + entries[e]) * (lower + upper) + lower + column] += weight * entries[e + 3];
        }
      }
    };
    for (const [group, { from, to, row, equations, sites }] of layout.interior.entries()) {
      for (let knot = from; knot <= mesh.cells + to; knot++) {
        sitesAt[group][knot] ??= typeof sites === "function" ? sites(knot) : sites;
        for (const site of sitesAt[group][knot])
          for (const [e, name] of equations.entries()) add(name, site, knot, row + e);
      }
    }
    const ends = [
      { knot: 0, rows: layout.left, transfers: layout.leftTransfers },
      { knot: mesh.cells, rows: layout.right, transfers: layout.rightTransfers },
    ];
    for (const { knot, transfers = [] } of ends)
      for (const [from, to, factor] of transfers)
        for (let k = 0; k < levels; k++)
          system.addRow(first(knot, from) + k, first(knot, to) + k, factor, withJacobian);
    for (const { knot, rows = [] } of ends) {
      for (const { row, equation, site } of rows) {
        system.clearRows(first(knot, row), first(knot, row + 1), withJacobian);
        add(equation, site, knot, row);
      }
    }
  };
  const whole = { ...definition, ...stage, assemble };
  const copies = Math.floor((layout.interior[0].row * levels) / block);
  return Object.assign(new Stage(mesh, whole), { assembly: () => bandAssembly(mesh, whole, copies) });
}

/** The rows of a grid, unsolved. `zone` has the kernels of the inner nodes. */
function gridAssembly(shell: Shell, zone: Zone, kernels: PointKernels, levels: number, block: number): Assembly {
  const { point } = shell;
  const { nodes, places, zones } = shell.numbering(true);
  return {
    places,
    assemble(t, dt, residual, add) {
      for (let row = 0; row < residual.length; row += levels) {
        const i = Math.floor(row / block);
        point.clear(levels);
        shell.evaluate(nodes[i], shell.zones[zones[i]] ?? zone, (row % block) / levels, kernels, t, dt, Boolean(add));
        for (let level = 0; level < levels; level++) residual[row + level] += point.residuals[level];
        for (let e = 0, { entries, filled } = point; e < filled; e += 4)
          if (places[entries[e + 1]] >= 0)
            add?.(row + entries[e], places[entries[e + 1]] * block + entries[e + 2], entries[e + 3]);
      }
    },
  };
}

/** `inner` names the equation of each field at the inner nodes. */
export function plainGridStage(
  shell: Shell,
  definition: PlainDefinition & Pick<GridStageDefinition, "solver"> & { inner: readonly string[] },
): GridStage {
  const { point, grid, from, to } = shell;
  const { stage, kernels } = inKernels(definition, onStencils(point));
  const { solver, inner } = definition;
  const [levels, block] = [definition.unknowns.length, stage.unknowns.length];
  const zone = shell.innerZone(inner);

  /** Leaves the rows of each field at each node in `point`. `use` gets the first of them, as counted within the node. */
  const visit = (t: number, dt: number, withJacobian: boolean, use: (node: number, row: number) => void, last = to) => {
    for (let jz = from[2]; jz <= last[2]; jz++)
      for (let jy = from[1]; jy <= last[1]; jy++)
        for (let jx = from[0]; jx <= last[0]; jx++)
          for (let field = 0; field < inner.length; field++) {
            const node = jx + grid.strides[1] * jy + grid.strides[2] * jz;
            point.clear(levels);
            shell.evaluate(node, zone, field, kernels, t, dt, withJacobian);
            use(node, field * levels);
          }
  };

  // Every inner node lists the same entries in the same order, so the first of them shows the pattern of the matrix.
  const listed: number[][] = [];
  const list = (_: number, row: number) => {
    for (let e = 0, { entries, filled } = point; e < filled; e += 4)
      listed.push([
        row + entries[e],
        entries[e + 2],
        ...indicesOf(entries[e + 1], grid.lengths).map((j, axis) => j - from[axis]),
      ]);
  };
  visit(0, 1, true, list, from);

  /** The whole matrix; or its factor along one axis, which sums the entries over the other axes. */
  const matrix = (axis?: number): GridMatrix => {
    const keys = listed.map((entry) => entry.map((by, k) => (k < 2 || k - 2 === (axis ?? k - 2) ? by : 0)).join());
    const distinct = [...new Set(keys)];
    const places = keys.map((key) => distinct.indexOf(key));
    return {
      pattern: distinct.map((key) => key.split(",").map(Number)),
      fill(jacobian, t, dt) {
        let next = 0;
        jacobian.fill(0);
        visit(t, dt, true, (node) => {
          for (let e = 0; e < point.filled; e += 4)
            jacobian[node * distinct.length + places[next++ % places.length]] += point.entries[e + 3];
        });
      },
    };
  };
  const coupled = [0, 1, 2].filter((axis) => listed.some((entry) => entry[2 + axis]));

  const solved = new GridStage(shell, {
    ...definition,
    ...stage,
    levels,
    shellRows: kernels,
    matrices: solver === "lines" ? (coupled.length ? coupled : [0]).map(matrix) : [matrix()],
    residual(residual, t, dt) {
      visit(t, dt, solver === "diagonal", (node, row) => {
        for (let level = 0; level < levels; level++) {
          let diagonal = solver === "diagonal" ? 0 : 1;
          for (let e = 0; e < point.filled; e += 4) if (point.entries[e] === level) diagonal += point.entries[e + 3];
          residual[node * block + row + level] = point.residuals[level] / diagonal;
        }
      });
    },
  });
  return Object.assign(solved, { assembly: () => gridAssembly(shell, zone, kernels, levels, block) });
}
