/** Sites: the points where equations are taken, with the stencils that give each jet there. */

import { type AxisJet, H, jetName, readJetName } from "../../model/jets.ts";
import type { Side } from "../../model/problem/sides.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { asList } from "../../model/validate.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Expr, mul, type Num, neg, ONE, pow, sub, sum } from "../../symbolic/expr.ts";
import { remembered } from "../../symbolic/traverse.ts";
import { pointAt, type Space } from "./space.ts";
import { combine, type Stencil, shifted, undividedDifference } from "./stencil.ts";
import { errorTerms, type LeadingError, leadingTerms } from "./truncation.ts";

export interface Site {
  /** In cells from the site's knot: knot j inside, or the end knot. */
  position: Num;
  stencil(jet: AxisJet): Stencil;
  /** The weight of this site in each row. Without it, the site is one row. */
  test?: Stencil;
  /** The stencils act on values that lie this far past the knots, which matters on an uneven mesh. */
  phase?: number;
}

export const plainSite = (space: Space, position: Num, side?: Side): Site => ({
  position,
  stencil: ({ x, shift }) => shifted(space.stencil(position, x, side), shift?.[0] ?? 0),
});

/** For each derivative that the scheme corrects, the error term to cancel. */
export function errorsToCancel(space: Space, { space: { cancel } }: Scheme): Map<number, LeadingError> {
  const errors = new Map<number, LeadingError>();
  for (const name of asList(cancel?.errorOf)) {
    const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["space", "cancel", "errorOf"]);
    const { field, x, t } = readJetName(name);
    const available = space.phase ? space.derivatives : space.smoothness;
    if (field !== "u" || t || x < 1 || x > available) {
      throw refuse(
        `"${name}" is no derivative of this space.`,
        `Name one from u_x to ${jetName({ field: "u", x: available, t: 0 })}.`,
      );
    }
    const position = pointAt(0, space.phase);
    const [term, ...others] = leadingTerms(space.stencil(position, x), space.stencil(position, 0), x);
    if (!term || others.length || term.order < 2 || term.order % 2 || term.derivative !== x + term.order) {
      throw refuse(
        `the leading error of ${name} is not one higher derivative times an even power of h.`,
        "See it with `schemegen inspect`, and use a consistent, symmetric, polynomial basis.",
      );
    }
    errors.set(x, term);
  }
  return errors;
}

/** Collocation sites, whose derivatives may be corrected with the values at neighbouring sites. */
export class Collocation {
  /** How many sites to each side a correction reaches. */
  readonly reach: number;
  private readonly errors: ReadonlyMap<number, LeadingError>;
  private readonly oneSided: boolean;

  constructor(
    readonly space: Space,
    scheme: Scheme,
  ) {
    const { cancel } = scheme.space;
    this.errors = cancel?.using === "equation" ? new Map() : errorsToCancel(space, scheme);
    this.reach = Math.max(0, ...[...this.errors.values()].map(({ order }) => order / 2));
    this.oneSided = cancel?.ends !== "omitted";
  }

  get interior(): Site {
    return this.regular(Number.POSITIVE_INFINITY, "left", (k) => pointAt(k, this.space.phase));
  }

  /** The site that is `index` regular sites from an end. */
  nearEnd(index: number, side: Side): Site {
    const sign = side === "left" ? 1 : -1;
    return this.regular(index, side, (k) => pointAt(sign * (index + k + this.space.phase), 0));
  }

  /**
   * Any point near an end. Where the scheme corrects its derivatives, these are corrected too, until they are within
   * `loss` of the interior's order: each error term is estimated by a difference of the outermost coefficients.
   */
  atPoint(position: Num, side: Side, loss = 0): Site {
    const { space } = this;
    const site = plainSite(space, position, side);
    if (this.errors.size === 0 || !this.oneSided) return site;
    // A corrected interior has two orders more than the term that it cancels.
    const target = Math.min(...[...this.errors.values()].map(({ order }) => order)) + 2 - loss;
    const centre = pointAt(0, space.phase);
    const value = space.stencil(centre, 0);
    const corrected = remembered((x: number) => {
      let stencil = site.stencil({ x });
      for (let order = 1; order < target; order++) {
        for (const term of errorTerms(stencil, value, x, order, sub(position, centre))) {
          const first = side === "left" ? -space.centre : space.extra - 1 - space.centre - term.derivative;
          const share = mul(-1, term.coefficient, pow(H, term.order - term.derivative), sum(value.weights));
          stencil = combine([
            [ONE, stencil],
            [share, undividedDifference(first, term.derivative)],
          ]);
        }
      }
      return stencil;
    });
    return { position, stencil: ({ x, plain }) => (plain ? site.stencil({ x }) : corrected(x)) };
  }

  /** `neighbour(k)` is the position k sites further inwards; `room` sites lie on the outer side. */
  private regular(room: number, side: Side, neighbour: (k: number) => Num): Site {
    const { own } = this.space;
    if (own) {
      const position = neighbour(0);
      return {
        position,
        stencil: (jet) => shifted(own.stencil(jet), position.value.valueOf() + (jet.shift?.[0] ?? 0)),
      };
    }
    const stencilAt = (k: number, derivative: number) => this.space.stencil(neighbour(k), derivative, side);
    const stencil: Site["stencil"] = ({ x, plain }) => {
      const error = plain ? undefined : this.errors.get(x);
      if (!error || (room < error.order / 2 && !this.oneSided)) return stencilAt(0, x);
      // The error is C h^p times the p-th derivative of this derivative, which its own p-th difference estimates.
      // Where that does not fit, it is extrapolated linearly from the two nearest sites where it does.
      const missing = Math.max(error.order / 2 - room, 0);
      const shares = missing ? [missing + 1, -missing] : [1];
      const correction = shares.flatMap((share, i) => {
        const { first, weights } = undividedDifference(missing + i - error.order / 2, error.order);
        return weights.map((weight, k): [Expr, Stencil] => [
          mul(neg(error.coefficient), share, weight),
          stencilAt(first + k, x),
        ]);
      });
      return combine([[ONE, stencilAt(0, x)], ...correction]);
    };
    return { position: neighbour(0), stencil: (jet) => shifted(stencil(jet), jet.shift?.[0] ?? 0) };
  }
}
