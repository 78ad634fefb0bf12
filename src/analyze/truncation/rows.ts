/** An interior row as a series: its jets are what the stencils make of smooth fields, and its sites are summed with their weights. */

import type { LocalProgram } from "../../derive/program/program.ts";
import { plainSite, type Site } from "../../derive/space/sites.ts";
import { pointAt, type Space } from "../../derive/space/space.ts";
import { onAxis, type Stencil } from "../../derive/space/stencil.ts";
import { AXES, alongAxis, type Jet, SPACINGS } from "../../model/jets.ts";
import { atValues } from "../../model/parameters.ts";
import { cached, entryOf } from "../../symbolic/cache.ts";
import { toDouble } from "../../symbolic/evaluate.ts";
import { call, div, type Expr, mul, ONE, pow, sub, sum } from "../../symbolic/expr.ts";
import type { Polynomial } from "../../symbolic/sparse.ts";
import { type AnySite, integrated, symbolicSites } from "../step/sites.ts";
import type { GroupedEquation } from "../step/unrolled.ts";
import { lastPlaceIn, stencilDoubt } from "./rounding.ts";
import { type Degrees, degreesOf, mapSeries, plus, type Series, upTo } from "./series.ts";
import { D, type Taylor } from "./taylor.ts";

/** The values of a field at a level, as a smooth function of the point at which they are reported. */
export type Levels = (field: string, level: string | undefined, precision: Degrees) => Series;

export const outputSite = cached((space: Space): Site => plainSite(space, pointAt(0, space.outputPhase)));

export class Rows {
  private readonly operators = cached((_: AnySite) => new Map<string, Expr>());

  constructor(
    private readonly program: LocalProgram,
    private readonly taylor: Taylor,
  ) {}

  /** Rows that are expanded by one such function share their work. */
  on(levels: Levels): (parts: GroupedEquation, precision: Degrees) => Series {
    const at: (site: AnySite) => Taylor = cached((site: AnySite) =>
      this.taylor.with(
        (jet, precision) =>
          this.taylor.apply(this.operator(site, jet), (own) => levels(jet.field, jet.level, own), precision),
        () => at(outputSite(this.program.space)),
      ),
    );
    return (parts, precision) =>
      plus(
        parts.flatMap(({ group, equation }) =>
          symbolicSites(group, this.program).map((site) => {
            const weight = site.test ? this.symbol(site.test, site.position, 0, -1) : ONE;
            const series = this.taylor.apply(weight, (own) => at(site).expand(equation, own), precision);
            return group.points ? mapSeries(series, (p) => integrated(p, group.points ?? 0)) : series;
          }),
        ),
      );
  }

  /** The power of h in the error of a jet at a site, if it is below `limit`; and otherwise that. */
  accuracy(site: AnySite, jet: Jet, limit: number): number {
    const error = sub(this.operator(site, jet), pow(D.x, jet.x));
    const unit = this.program.space.kind === "table" || this.program.space.own ? lastPlaceIn(this.program.scheme) : 0;
    const isRounding = (grade: Expr, p: Polynomial) =>
      [...p.values()].every(
        (c) => Math.abs(toDouble(c)) < stencilDoubt(site.stencil(jet), degreesOf(grade).h + jet.x, unit),
      );
    const found = [...this.taylor.expand(error, upTo(limit - 1))].filter(
      ([grade, p]) => !this.taylor.solutions.vanishes(p) && !isRounding(grade, p),
    );
    return Math.min(limit, ...found.map(([grade]) => degreesOf(grade).h));
  }

  /** A stencil as an operator at a point. A test function reads its sites in the opposite `direction`. */
  private symbol(stencil: Stencil, position: Expr, axis: number, direction = 1): Expr {
    const { first, weights } = onAxis(stencil, axis);
    return sum(
      weights.map((weight, k) =>
        mul(
          atValues(weight, this.program.scheme.parameters),
          call("exp", mul(direction, sub(first + k, position), SPACINGS[axis], D[AXES[axis]])),
        ),
      ),
    );
  }

  /** The operator that leads from the reported values to the coefficients, and from those to a jet at a site. */
  private operator(site: AnySite, jet: Jet): Expr {
    const { space, problem, form } = this.program;
    const { at = [] } = form.fields.find(({ name }) => name === jet.field) ?? {};
    const key = JSON.stringify({ ...jet, field: at, level: "" });
    const reported = pointAt(0, space.outputPhase);
    const along = (axis: number) =>
      div(
        this.symbol(site.stencil(alongAxis(jet, axis)), sub(site.position, pointAt(0, at[axis] ?? 0)), axis),
        this.symbol(space.stencil(reported, 0), reported, axis),
      );
    return entryOf(this.operators(site), key, () =>
      mul(pow(D.t, jet.t), ...problem.domain.map((_, axis) => along(axis))),
    );
  }
}
