/** The flux through a face, from the states that the reconstruction gives on its two sides. */
import { COORDINATES, hasJets, isJet, jetsIn, SPACINGS, shiftAlong } from "../../model/jets.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import type { Problem } from "../../model/problem/problem.ts";
import type { Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import type { VolumesDeclaration } from "../../model/scheme/volumes-schema.ts";
import { InputError, within } from "../../numerics/errors.ts";
import {
  add,
  call,
  childrenOf,
  decimal,
  div,
  type Expr,
  isInteger,
  looksNegative,
  mul,
  num,
  sub,
} from "../../symbolic/expr.ts";
import { type Matrix, mapMatrix, timesVector } from "../../symbolic/linear.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { mapSymbols, memoized, remembered } from "../../symbolic/traverse.ts";
import { ControlVolume } from "../rewrite/control-volume.ts";
import { mapSides } from "../rewrite/form.ts";
import type { Geometry } from "../space/geometry.ts";
import { characteristics } from "../waves/characteristics.ts";
import { type ConservationLaw, fluxJacobian } from "../waves/conservation.ts";
import { numericalFlux, type States } from "../waves/numerical-flux.ts";
import { atState, inQuantities } from "../waves/quantities.ts";
import { larger, waveSpeeds } from "../waves/speeds.ts";
import { EVEN, type Reconstruction } from "./reconstruction.ts";
import type { Edges } from "./weno.ts";

/** Data that jump are taken this share of a cell to each side of a face, so that round-off cannot choose the side. */
const NUDGE = decimal(1e-7);
/** Under `positive`, a face may carry waves this much faster than its cell and the neighbours do. */
const SPEED_MARGIN = num(51, 50);
/** The share of a positive cell that each face may drain. At `SPEED_MARGIN`, that allows a Courant number of 0.4. */
const DRAIN = num(5, 12);

/** A scheme of finite volumes, apart from any problem. */
export interface VolumeScheme {
  scheme: Scheme;
  declared: VolumesDeclaration;
  reconstruction: Reconstruction;
  geometry: Geometry;
}

export interface Volumes extends VolumeScheme {
  problem: Problem;
  law: ConservationLaw;
}

export const widthOf = (geometry: Geometry, axis: number): Expr => new ControlVolume(geometry, axis).width;

/** The place just to one side of a face, where data that jump are taken. The two ends of a periodic axis are one face. */
export function aside({ problem }: Volumes, axis: number, face: Expr, side: Side): Expr {
  const x = add(face, mul(side === "left" ? -1 : 1, NUDGE, SPACINGS[axis]));
  const [from, to] = problem.domain[axis];
  return problem.boundary[axis] ? x : sub(x, mul(sub(to, from), call("floor", div(sub(x, from), sub(to, from)))));
}

/** Each quantity under a root, and each field that divides. */
const mustBePositive = memoized<Expr[]>((e, recurse) => {
  const isNeeded =
    e.kind === "power" && (!isInteger(e.exponent) || (looksNegative(e.exponent) && e.base.kind === "sym"));
  return [...new Set([...childrenOf(e).flatMap(recurse), ...(isNeeded && hasJets(e.base) ? [e.base] : [])])];
});

/** What the fluxes and the wave speeds need to be positive, in the conserved quantities. */
export function neededPositive(law: ConservationLaw): Expr[] {
  const { conserved } = inQuantities(law);
  return law[0].flux
    .flatMap((_, axis) => [
      ...conserved.map(({ flux }) => flux[axis]),
      waveSpeeds(fluxJacobian(conserved, axis)).radius,
    ])
    .flatMap(mustBePositive);
}

/** What `positive` keeps so, in the conserved quantities: the fields that it lists, or else all that the equations need. */
export function positiveQuantities({
  declared: { positive },
  law,
  problem,
}: Pick<Volumes, "declared" | "law" | "problem">): Expr[] {
  if (!positive) return [];
  const { fields } = inQuantities(law);
  const names = law.map(({ field }) => field);
  const stray = positive === true ? undefined : positive.find((name) => !names.includes(name));
  if (stray !== undefined)
    throw new InputError(`"${stray}" is no field that evolves.`, suggest(stray, names), ["positive"]);
  const spread = names.filter((name) => !problem.lumped.includes(name));
  const listed = positive === true ? (spread.length === 1 ? spread : []) : positive;
  const all = [...new Set([...neededPositive(law), ...listed.map((name) => fields[names.indexOf(name)])])];
  if (all.length) return all;
  throw new InputError("nothing in these equations needs to be positive.", `List the fields, as in [${names[0]}].`, [
    "positive",
  ]);
}

/** The face between a cell and the next one along an axis. */
export class Face {
  private readonly conserved: ConservationLaw;

  constructor(
    private readonly volumes: Volumes,
    private readonly axis: number,
  ) {
    this.conserved = inQuantities(volumes.law).conserved;
  }

  /** The flux of each balance. */
  flux(): Expr[] {
    const { scheme, declared, law } = this.volumes;
    if (law.every(({ flux }) => !hasJets(flux[this.axis])))
      return law.map(({ flux }) => this.atFace("left", flux[this.axis]));
    const through = within(["flux"], () => numericalFlux(scheme, declared.flux, law, this.axis));
    return through((side, e) => this.atFace(side, e), this.keptPositive(this.reconstructed()));
  }

  /** e with its coefficients at the face. A field that does not evolve has its mean there. */
  private atFace(side: Side, e: Expr): Expr {
    const { axis } = this;
    const { geometry, law } = this.volumes;
    const face = geometry.at(axis, 0.5);
    const jumps = law.some(({ flux }) => hasInterface(flux[axis], axis));
    return mapSymbols(e, (symbol) => {
      if (symbol === COORDINATES[axis]) return jumps ? aside(this.volumes, axis, face, side) : face;
      const evolves = jetsIn(symbol).some((jet) => law.some(({ field }) => field === jet.field));
      return isJet(symbol) && !evolves ? div(add(symbol, shiftAlong(symbol, axis, 1)), 2) : undefined;
    });
  }

  /** The averages of the conserved quantities, some cells on. */
  private cell(offset: number): Expr[] {
    const { geometry, law } = this.volumes;
    return inQuantities(law).quantities.map((quantity) => shiftAlong(geometry.placed(quantity), this.axis, offset));
  }

  private ofState(e: Expr, state: readonly Expr[]): Expr {
    return atState(this.conserved, this.atFace("left", e), state);
  }

  private reconstructed(): States {
    const { axis, conserved } = this;
    const { scheme, declared, reconstruction, geometry } = this.volumes;
    const byWaves = declared.variables === "characteristic" && conserved.length > 1 && reconstruction.reach > 0;
    const waves = byWaves ? within(["variables"], () => characteristics(fluxJacobian(conserved, axis))) : undefined;
    const mean = this.cell(0).map((average, i) => div(add(average, this.cell(1)[i]), 2));
    const atMean = (e: Expr) => this.ofState(e, mean);
    const transformed = (matrix: Matrix | undefined, vector: readonly Expr[]) =>
      matrix ? timesVector(mapMatrix(matrix, atMean), vector) : vector;
    const averages = remembered((offset: number) => transformed(waves?.left, this.cell(offset)));
    return mapSides({ left: 0, right: 1 }, (cell, side) => {
      const edges: Edges =
        scheme.running && geometry.isUneven(axis) ? (offset) => geometry.at(axis, cell + offset) : EVEN;
      const width = shiftAlong(widthOf(geometry, axis), axis, cell);
      const facing = side === "left" ? "right" : "left";
      const values = conserved.map((_, i) =>
        reconstruction.face(facing, (offset) => averages(cell + offset)[i], edges, width),
      );
      return transformed(waves?.right, values);
    });
  }

  /**
   * A cell falls back on its average unless its two faces, and what they leave of it, are positive (Perthame and Shu, 1996).
   * Near a vacuum a face could still have any speed, so that is bounded too.
   */
  private keptPositive(states: States): States {
    const { axis, conserved } = this;
    const quantities = positiveQuantities(this.volumes);
    if (quantities.length === 0 || this.volumes.reconstruction.reach === 0) return states;
    const faces = [states.left, states.right.map((value) => shiftAlong(value, axis, -1))];
    const rest = this.cell(0).map((average, i) =>
      div(sub(average, mul(DRAIN, add(faces[0][i], faces[1][i]))), sub(1, mul(2, DRAIN))),
    );
    const tests = [...faces, rest].flatMap((state) =>
      quantities.map((each) => call(">=", this.ofState(each, state), 0)),
    );
    const { radius } = waveSpeeds(fluxJacobian(conserved, axis));
    const bound = mul(SPEED_MARGIN, [-1, 0, 1].map((offset) => this.ofState(radius, this.cell(offset))).reduce(larger));
    const slow = conserved.length > 1 ? faces.map((state) => call("<=", this.ofState(radius, state), bound)) : [];
    const isAdmissible = [...tests, ...slow].reduce((a, b) => call("&&", a, b));
    return mapSides({ left: 0, right: 1 }, (cell, side) =>
      states[side].map((value, i) => call("if", shiftAlong(isAdmissible, axis, cell), value, this.cell(cell)[i])),
    );
  }
}
