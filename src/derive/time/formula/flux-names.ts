/** What a formula may name of the problem's conservation law u_t + div(flux) = source. */

import { fieldSymbol } from "../../../model/jets.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import type { Expr } from "../../../symbolic/expr.ts";
import type { Matrix } from "../../../symbolic/linear.ts";
import type { Evolution } from "../../rewrite/form.ts";
import { withPointSources } from "../../rewrite/sources.ts";
import { remainderOf } from "../../rewrite/split-flux.ts";
import { type ConservationLaw, conservationLaw, fluxJacobian } from "../../waves/conservation.ts";
import { waveSpeeds } from "../../waves/speeds.ts";

export const FLUX_NAMES = ["flux", "source", "speed"];

/** The law is sought only when a formula names a part of it, since many problems have none. */
export class FluxNames {
  private found?: ConservationLaw;
  private readonly matrices = new Map<number, Matrix>();

  constructor(
    private readonly scheme: Scheme,
    private readonly problem: Problem,
  ) {}

  get used(): boolean {
    return this.found !== undefined;
  }

  /** One of `FLUX_NAMES`, for an equation and along an axis. */
  value(name: string, law: Evolution, axis: number): Expr {
    const balance = this.balances[this.indexOf(law)];
    if (name === "source") return remainderOf(balance, this.scheme);
    return name === "flux" ? balance.flux[axis] : waveSpeeds(this.matrix(axis)).radius;
  }

  /** An equation's row of the Jacobian, by field. */
  jacobianRow(law: Evolution, axis: number): [field: string, entry: Expr][] {
    if (this.balances.some(({ field, quantity }) => quantity !== fieldSymbol(field)))
      throw new InputError(
        "the flux's Jacobian is by the conserved quantities, and these are not the problem's fields.",
        "Write the equations in those quantities.",
      );
    return this.matrix(axis)[this.indexOf(law)].map((entry, k) => [this.balances[k].field, entry]);
  }

  private get balances(): ConservationLaw {
    this.found ??= conservationLaw(withPointSources(this.problem));
    return this.found;
  }

  private indexOf({ field, secondOrder }: Evolution): number {
    const index = this.balances.findIndex((balance) => balance.field === field);
    if (index >= 0 && !secondOrder) return index;
    throw new InputError(
      `the equation for ${field} is no conservation law of first order in time, so it has no flux.`,
      "Remove `form` or `rewrite`.",
    );
  }

  private matrix(axis: number): Matrix {
    return entryOf(this.matrices, axis, () => fluxJacobian(this.balances, axis));
  }
}
