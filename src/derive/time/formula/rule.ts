/** A time rule that is written as formulas: its stages, and what else it declares. */

import { hasJets, jetsIn, show } from "../../../model/jets.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import type { Side } from "../../../model/problem/sides.ts";
import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import type { Scheme } from "../../../model/scheme/scheme.ts";
import { asList } from "../../../model/validate.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import { unlessRefused } from "../../../symbolic/attempt.ts";
import { type Expr, sum } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { GradientFlow } from "../../carry/gradient-flow.ts";
import { asymmetryOf, checkedTotal, type EnergyLaw, LAW_KINDS, lostText } from "../../carry/laws.ts";
import { CONCAVE, convexityDoubt } from "../../parts/convex.ts";
import {
  complexIn,
  type EndCondition,
  type Evolution,
  evolutionsOf,
  type Form,
  mapConditions,
  partsOf,
} from "../../rewrite/form.ts";
import { secondOrderForm } from "../../rewrite/second-order.ts";
import { Pattern } from "../pattern.ts";
import { isWhole, NEW, residualOf, type StagePlan, stepOf } from "../plan.ts";
import { FluxNames } from "./flux-names.ts";
import type { CarriedNames, FormulaContext } from "./functions.ts";
import { Gradients } from "./gradient.ts";
import { type InnerLevels, type Line, readLines } from "./levels.ts";
import { FormulaReader } from "./reader.ts";

/**
 * A formula in u and u_tt alone is one for equations of second order. As a rule for their first-order system it would
 * advance a velocity that nothing reads, and no order could be found for that.
 */
function impliedForm({ formula = [], definitions = {} }: FormulaDeclaration, firstOrder: Form): string | undefined {
  const text = [...asList(formula), ...Object.values(definitions)].join(" ");
  if (!/\bu_tt\b/.test(text) || /_t\b/.test(text)) return undefined;
  const laws = unlessRefused(() => secondOrderForm(firstOrder))?.laws;
  return laws && !jetsIn(...laws.flatMap(partsOf)).some(({ t }) => t) ? "u_tt = F" : undefined;
}

export class FormulaRule {
  readonly form: Form;
  readonly pattern?: Pattern;
  /** One for each formula. With sweeps there is one for each axis, and each takes an equal share of the step. */
  readonly stages: readonly StagePlan[];
  /** The number of levels before level n that it uses. */
  readonly depth: number;
  /** The reach of its differences that turn one-sided near an end. */
  window = 0;
  readonly fluxes: FluxNames;
  readonly flow: GradientFlow;
  readonly lines: readonly Line[];
  readonly levels: InnerLevels;
  readonly evolving: readonly Evolution[];
  private readonly gradients: Gradients;
  /** Why a law has no meaning on this problem. */
  private unread?: string;

  /** With `carried` quantities the rule only reads the formulas, and derive/carry makes the stages. */
  constructor(
    readonly scheme: Scheme,
    readonly declared: FormulaDeclaration,
    readonly problem: Problem,
    firstOrder: Form,
    private readonly carried?: CarriedNames,
  ) {
    const { form: text = carried ? undefined : impliedForm(declared, firstOrder), directions } = declared;
    const dimensions = problem.domain.length;
    this.fluxes = new FluxNames(scheme, problem);
    this.gradients = new Gradients(scheme.library);
    this.pattern = text === undefined ? undefined : within(["form"], () => new Pattern(text, dimensions));
    this.flow = new GradientFlow(scheme, problem, firstOrder, this.gradients);
    // A scheme that carries the velocity can meet a condition on it.
    const form = this.pattern?.secondOrder
      ? secondOrderForm(carried ? mapConditions(firstOrder, () => []) : firstOrder)
      : firstOrder;
    if (!form)
      throw new InputError(`the problem is not of the form "${text}".`, "Use a scheme for its order in time.", [
        "form",
      ]).with({ code: "form" });
    this.form = form;
    this.evolving = evolutionsOf(form);
    for (const law of this.evolving) within(["form"], () => this.pattern?.match(law));
    const { lines: all, levels } = readLines(scheme, declared, carried?.names);
    [this.lines, this.levels] = [all, levels];
    const lines = carried ? [] : all;
    if (directions && lines.length > 1)
      throw new InputError("this goes with a single formula.", "Remove it.", ["directions"]);
    const nameOf = ({ level }: Line) => (lines.length > 1 ? `level ${level.name}` : "the step");
    this.stages = this.sweeps
      ? range(0, dimensions - 1).map((axis) => this.plan(`the sweep along ${"xyz"[axis]}`, lines[0], axis))
      : lines.map((line) => ({ ...this.plan(nameOf(line), line), factored: directions === "factors" }));
    const read = lines.flatMap(({ path }, k) =>
      within(path, () => this.levelsOf(this.stages[k], this.stages.slice(0, k))),
    );
    this.depth = Math.max(0, -Math.min(...read));
  }

  get sweeps(): boolean {
    return this.declared.directions === "sweeps";
  }

  /** With sweeps, the number of them in a step. Otherwise 1. */
  get substeps(): number {
    return this.sweeps ? this.stages.length : 1;
  }

  /** Why what the scheme keeps or dissipates is not assured on this problem, if it is not. */
  get lawsLost(): string | undefined {
    if (this.declaredLaws.length === 0) return undefined;
    const doubt = this.unread ?? this.flow.doubt ?? asymmetryOf(this.scheme, this.problem);
    return doubt ?? (this.pattern?.terms.includes(CONCAVE) ? convexityDoubt(this.problem) : undefined);
  }

  get warnings(): string[] {
    const cause = this.lawsLost;
    return [
      ...(cause ? this.declaredLaws.map((law) => lostText(law, cause)) : []),
      ...[...this.gradients.approximate].map(
        (force) =>
          `${show(force)} has no potential in closed form. Its discrete gradient is a quadrature, which keeps the energy only while the steps change it little.`,
      ),
    ];
  }

  reader(law: Evolution, more: Partial<FormulaContext> = {}): FormulaReader {
    const { scheme, declared, gradients, levels } = this;
    const onWindow = (reach: number) => {
      this.window = Math.max(this.window, reach);
    };
    const parts = more.parts ?? this.pattern?.match(law) ?? new Map();
    return new FormulaReader({
      scheme,
      declared,
      laws: this.form.laws,
      law,
      parts,
      dimensions: this.problem.domain.length,
      gradients,
      levels,
      fluxes: this.fluxes,
      flow: this.flow,
      carried: this.carried,
      complex: this.problem.stated ? [] : complexIn(this.carried?.form ?? this.form, this.problem),
      readerFor: (other, changes) => this.reader(other, changes),
      oneAxis: this.sweeps,
      onWindow,
      ...more,
    });
  }

  /** The one step that the formula is derived for, if it has one. */
  requiredStep(): Expr | undefined {
    const { step } = this.declared;
    const [first, ...others] = new Set(
      step === undefined ? [] : this.evolving.map((law) => within(["step"], () => this.reader(law).value(step))),
    );
    if (others.length === 0 && !(first && hasJets(first))) return first;
    throw new InputError("this is not one number for all the equations.", "Use a scheme with a free step.", ["step"]);
  }

  /** What the scheme keeps or dissipates. One that needs a potential, or a gradient flow, is left out if there is none. */
  laws(): EnergyLaw[] {
    return this.declaredLaws.flatMap(({ name, kind }) => {
      try {
        const value = within([kind, name], () =>
          checkedTotal(this.reader(this.evolving[0]).value(this.declared[kind]?.[name] ?? "")),
        );
        return [{ name, kind, value }];
      } catch (error) {
        if (!(error instanceof InputError) || !["no-potential", "form"].includes(error.code ?? "")) throw error;
        this.unread = error.reason.replace(/\.$/, "");
        return [];
      }
    });
  }

  private get declaredLaws(): Omit<EnergyLaw, "value">[] {
    return LAW_KINDS.flatMap((kind) => Object.keys(this.declared[kind] ?? {}).map((name) => ({ name, kind })));
  }

  /** The scheme's own densities, summed over the equations. One that needs a potential is left out if there is none. */
  invariants(): Map<string, Expr> {
    const densities = Object.entries(this.declared.invariants ?? {}).flatMap(([name, text]) => {
      try {
        const terms = this.evolving.map((law) => within(["invariants", name], () => this.reader(law).value(text)));
        return [[name, sum(terms)] as const];
      } catch (error) {
        if (error instanceof InputError && error.code === "no-potential") return [];
        throw error;
      }
    });
    return new Map(densities);
  }

  /** The scheme's absorbing condition for each field, with x pointing out through one side. */
  absorbing(text: string, axis: number, side: Side): EndCondition[] {
    return this.evolving.map((law) => {
      const balance = this.reader(law, { axis, sign: side === "left" ? -1 : 1 }).equation(text);
      return {
        kind: "constraint",
        field: law.field,
        residual: residualOf(balance),
        discrete: true,
        text: `the absorbing condition for ${law.field}`,
      };
    });
  }

  plan(name: string, { text, level }: Pick<Line, "text" | "level">, axis = 0): StagePlan {
    return { kind: "solve", name, unknowns: [level], advance: (law) => [this.reader(law, { axis }).equation(text)] };
  }

  /** The k of each level n + k that a stage reads. It may read no later level but its own and those of the `earlier` stages. */
  levelsOf(plan: StagePlan, earlier: readonly StagePlan[] = []): number[] {
    const names = this.evolving
      .flatMap((law) => jetsIn(...plan.advance(law).flatMap(({ storage, flux }) => [storage, flux])))
      .map(({ level }) => level);
    const [sought] = plan.unknowns;
    const found = [plan, ...earlier].map(({ unknowns }) => unknowns[0].name);
    const levels = names.filter(isWhole).map((name) => stepOf(name));
    const early = names.find(
      (name = "") => !found.includes(name) && (!isWhole(name) || (sought !== NEW && stepOf(name) > 0)),
    );
    if (early)
      throw new InputError(`level ${early} is read before it is found.`, "Put the formula that finds it first.");
    if (sought !== NEW || Math.max(...levels) === 1) return levels;
    const remedy =
      "Write it for u[n+1]. Note that a velocity spans the levels that `velocity` gives, by default n-1 to n+1.";
    throw new InputError("the newest level of the formula is not n+1.", remedy);
  }
}
