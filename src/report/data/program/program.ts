/** What is derived for a scheme on a problem: its rows, its ends and its residuals. */

import { dimensionlessOf } from "../../../analyze/problem/dimensionless.ts";
import { Coefficients, linearCondition, regularSites } from "../../../analyze/truncation/elimination.ts";
import type { Row } from "../../../derive/program/linearize.ts";
import {
  factoringStage,
  type LocalProgram,
  type Program,
  type SpectralProgram,
  type Stage,
} from "../../../derive/program/program.ts";
import { type Assign, flatten } from "../../../derive/program/statements.ts";
import type { Law } from "../../../derive/rewrite/form.ts";
import { hasHistory, statedLaws } from "../../../derive/rewrite/form.ts";
import type { Site } from "../../../derive/space/sites.ts";
import { sidesOf } from "../../../derive/time/fractional.ts";
import { AXES, H, jetOf, jetSymbol, jetsIn, SPACINGS, show, X } from "../../../model/jets.ts";
import { parameterValues } from "../../../model/parameters.ts";
import { axisNames, showIn } from "../../../model/problem/polar.ts";
import { SIDES, type Side, sideName } from "../../../model/problem/sides.ts";
import { expand } from "../../../symbolic/expand.ts";
import { add, type Expr, mul, sum } from "../../../symbolic/expr.ts";
import { substitute } from "../../../symbolic/traverse.ts";
import { type Abbreviations, combinationText } from "../formulas.ts";
import { derivedListings, type Listing, spelt } from "../scheme/listings.ts";

export interface RowReport {
  /** What a solution of the stage makes zero. */
  equation: string;
  /** The linearized row: its coefficient for each unknown value and derivative. */
  jacobian: Record<string, string>;
  /** The same row, by coefficient. Given for collocation stages of one level. */
  matrix?: Record<string, string>;
}

export interface EndReport {
  /** The rows that the end adds, from the outside in. */
  rows: { label: string; at: string }[];
  /** Where differences sum by parts, what the conditions add to the right side of the law of each field on the side. */
  penalties?: Record<string, string>;
  /** The outer coefficients, from the linear conditions. */
  eliminated: Record<string, string>;
  /** The sites that these reach, after elimination. */
  sites: { at: string; stencils: Record<string, string>; matrix: Record<string, string>[] }[];
}

export interface ProgramReport {
  problem: string;
  /** Set where the problem is steady, or its time runs backwards. The equations here then have another t than it has. */
  clock?: "steady" | "backwards";
  /** As they are discretized: first order in time, after any reduction or correction. */
  equations: string[];
  /** The nonlocal terms that the equations here hold as parameters, by the names of those, each with its value at the start. */
  held?: Record<string, { term: string; value: number }>;
  /** On stencils, what each dimensionless number stands for, such as `{ nu: "a*dt/h" }`. */
  numbers?: Record<string, string>;
  /** `matrixOf` names the earlier stage whose factors a stage solves with. */
  stages: {
    name: string;
    solves: string;
    constantMatrix: boolean;
    matrixOf?: string;
    groups: { title: string; rows: RowReport[] }[];
  }[];
  /** By the name of each side. */
  boundary?: Record<string, EndReport>;
  closure: string;
  derived?: Listing[];
  /** The long pieces of data that the formulas name. */
  abbreviations: Record<string, string>;
}

class Writer {
  private readonly single: boolean;

  constructor(
    private readonly program: LocalProgram,
    readonly data: Abbreviations,
  ) {
    this.single = program.form.fields.length === 1;
  }

  text(e: Expr): string {
    return show(this.data.shorten(e));
  }

  row(row: Row, stage: Stage, site?: Site): RowReport {
    return {
      equation: this.text(row.equation),
      jacobian: Object.fromEntries([...row.jacobian].map(([jet, partial]) => [show(jet), this.text(partial)])),
      matrix:
        site && !site.test && !stage.layout.shell && stage.unknowns.length === 1
          ? this.matrix(row, site, new Coefficients("j", this.single))
          : undefined,
    };
  }

  end(side: Side): EndReport {
    const { problem, space, step: stages } = this.program;
    const [stage] = stages;
    const coefficients = new Coefficients(side === "left" ? "" : "N", this.single);
    const place = ({ position }: Site) => add(problem.domain[0][side === "left" ? 0 : 1], mul(position, H));
    const ends = stage.ends[side];
    for (const { end } of ends) {
      const residual = linearCondition(end);
      if (residual) coefficients.eliminate(end.site, this.data.shorten(substitute(residual, X, place(end.site))), side);
    }
    const own = ends.filter(({ end }) => !linearCondition(end)).map(({ end, rows }) => ({ site: end.site, rows }));
    const regular = regularSites(stage.layout, side, space.extra + 2).map((site) => ({
      site,
      rows: stage.interior[0].rows,
    }));
    const sites = [
      ...own,
      ...regular.filter(({ site, rows }) => rows.some(({ equation }) => coefficients.touches(site, equation))),
    ];
    const stencils = (site: Site, rows: readonly Row[]) =>
      jetsIn(...rows.map(({ equation }) => equation)).map((jet) => {
        const symbol = jetSymbol({ ...jet, level: undefined });
        return [show(symbol), combinationText(coefficients.combination(coefficients.at(site, symbol)))];
      });
    const places = [...new Set(sites.map(({ site }) => site.position))];
    return {
      rows: ends.map(({ end }) => ({ label: end.label, at: `x = ${show(place(end.site))}` })),
      ...this.penalties(ends.map(({ end }) => end)),
      eliminated: Object.fromEntries(
        [...coefficients.eliminated].map(([symbol, e]) => [show(symbol), combinationText(coefficients.combination(e))]),
      ),
      sites: places.map((position) => {
        const here = sites.filter(({ site }) => site.position === position);
        return {
          at: `x = ${show(place(here[0].site))}`,
          stencils: Object.fromEntries(here.flatMap(({ site, rows }) => stencils(site, rows))),
          matrix:
            stage.unknowns.length > 1
              ? []
              : here.flatMap(({ site, rows }) => rows.map((row) => this.matrix(row, site, coefficients))),
        };
      }),
    };
  }

  /** In more dimensions, and on elements, the rows are listed, and their elimination is left to the solver. */
  side(axis: number, side: Side): EndReport {
    const { problem, step: stages } = this.program;
    const place = ({ position }: Site) =>
      show(add(problem.domain[axis][side === "left" ? 0 : 1], mul(position, SPACINGS[axis])));
    if (this.program.space.elements) {
      const own = stages[0].layout.ends[side].filter(({ region }) => region?.side?.[0] === axis);
      return {
        rows: own.map(({ label, site }) => ({ label, at: `${AXES[axis]} = ${place(site)}` })),
        eliminated: {},
        sites: [],
      };
    }
    const rows = (stages[0].layout.shell?.[axis]?.[side] ?? []).flatMap((layer) => layer.rows);
    return {
      rows: rows.map(({ label, site }) => ({ label, at: `${AXES[axis]} = ${place(site)}` })),
      ...this.penalties(rows),
      eliminated: {},
      sites: [],
    };
  }

  private penalties(rows: readonly { penalty?: Expr; law: Law }[]): Pick<EndReport, "penalties"> {
    const all = rows.flatMap(({ penalty, law }) => (penalty ? [[law.field, this.text(expand(penalty))]] : []));
    return all.length ? { penalties: Object.fromEntries(all) } : {};
  }

  private matrix({ jacobian }: Row, site: Site, coefficients: Coefficients): Record<string, string> {
    const row = sum([...jacobian].map(([jet, partial]) => mul(this.data.shorten(partial), coefficients.at(site, jet))));
    return Object.fromEntries(
      [...coefficients.combination(row)].flatMap(([key, weight]) =>
        key.kind === "sym" ? [[show(key), show(weight)]] : [],
      ),
    );
  }
}

type Rows = Omit<ProgramReport, "abbreviations">;

function describeHeld({ holding, parameters }: Program["problem"]): Pick<ProgramReport, "held"> {
  const values = parameterValues(parameters);
  const entries = [...(holding?.terms ?? [])].map(([own, term]) => [
    own.name,
    { term: show(term).trim(), value: values(own) },
  ]);
  return holding ? { held: Object.fromEntries(entries) } : {};
}

const describeLaws = ({ problem, form }: Program, text: (e: Expr) => string) => ({
  problem: problem.name,
  ...((problem.steady || problem.backwards) && {
    clock: problem.steady ? ("steady" as const) : ("backwards" as const),
  }),
  ...describeHeld(problem),
  equations: statedLaws(form).map((law) =>
    law.kind === "evolution" && hasHistory(law)
      ? sidesOf(form, law).map(text).join(" = ")
      : law.kind === "evolution"
        ? `${law.secondOrder ? "d^2/dt^2" : "d/dt"} (${text(law.quantity)}) = ${text(law.rate)}`
        : `${text(law.residual)} = 0`,
  ),
});

/** A stage that holds an integral of its own unknowns is solved more than once. */
function solvesText({ solves, scalars }: Stage): string {
  if (scalars?.affine) return "2";
  return solves === "converge" || scalars?.coupled.length ? "until converged" : show(solves);
}

function rowsOnStencils(program: LocalProgram, data: Abbreviations): Rows {
  const { problem, form, step: stages, numbers } = program;
  const writer = new Writer(program, data);
  const numberLines = ({ next }: { next: Assign }) =>
    [...next.values].map(([number, value]) => `${show(number).replace("[n]", "[n+1]")} = ${show(value)}`);
  const sides = form.boundary.flatMap((ends, axis) =>
    ends
      ? SIDES.map((side) => [
          sideName(axis, side),
          problem.domain.length > 1 || program.space.elements ? writer.side(axis, side) : writer.end(side),
        ])
      : [],
  );
  return {
    ...describeLaws(program, (e) => writer.text(e)),
    stages: stages.map((stage) => ({
      name: stage.name,
      solves: solvesText(stage),
      constantMatrix: stage.constantMatrix,
      matrixOf: factoringStage(program, stage)?.name,
      groups: stage.interior.map(({ group, rows }) => ({
        title: group.title,
        rows: rows.map((row) => writer.row(row, stage, group.sites[0])),
      })),
    })),
    ...(numbers && { derived: [{ title: "The carried numbers", lines: numberLines(numbers) }] }),
    closure: stages[0].layout.closure,
    boundary: form.boundary.some(Boolean) ? Object.fromEntries(sides) : undefined,
  };
}

function rowsOnBases(program: SpectralProgram, data: Abbreviations): Rows {
  const { problem } = program;
  const plain = (e: Expr) => showIn(problem, spelt(e));
  const text = (e: Expr) => plain(problem.polar ? e : data.shorten(e));
  const derived = derivedListings(program, text, plain);
  const solves = flatten(program.step).filter((each) => each.kind === "solve");
  const title = `At each node in ${axisNames(problem).slice(0, program.axes.length).join(", ")}`;
  return {
    ...describeLaws(program, text),
    stages: solves.map(({ name, iteration, constantMatrix, matrixOf, unknowns, jacobian }) => {
      const rows = unknowns.map(({ equation }, k) => ({
        equation: text(equation),
        jacobian: Object.fromEntries([...jacobian[k]].map(([jet, weight]) => [plain(jet), text(weight)])),
      }));
      return {
        name,
        solves: iteration === "none" ? "1" : "until converged",
        constantMatrix,
        matrixOf: matrixOf && solves.find((each) => jetOf(each.unknowns[0].value)?.level === matrixOf)?.name,
        groups: [{ title, rows }],
      };
    }),
    derived,
    closure: "each condition takes the row of its end",
  };
}

export const describeProgram = (program: Program, data: Abbreviations): Rows =>
  program.kind === "stencil"
    ? { ...rowsOnStencils(program, data), numbers: dimensionlessOf(program).definitions }
    : rowsOnBases(program, data);
