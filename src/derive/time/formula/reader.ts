/** Reads formulas as a paper prints them: in values and named parts, at grid offsets and time levels. */

import {
  AXES,
  COORDINATES,
  checkedJet,
  DT,
  fieldSymbol,
  hasJets,
  jetSymbol,
  jetsIn,
  mapJets,
  NODE_INDICES,
  ordersOf,
  readJetName,
  SPACINGS,
  shiftAlong,
  shiftOf,
  spaceDerivative,
  T,
  totalDerivative,
  withOrders,
} from "../../../model/jets.ts";
import { complexAmong, laplacian, withArity } from "../../../model/problem/scope.ts";
import { overGrid } from "../../../model/scalars.ts";
import type { FormulaDeclaration } from "../../../model/scheme/schema.ts";
import { type Scheme, schemeScope } from "../../../model/scheme/scheme.ts";
import { InputError, within } from "../../../numerics/errors.ts";
import { isReal } from "../../../symbolic/complex.ts";
import { collect, expand } from "../../../symbolic/expand.ts";
import { call, div, type Expr, I, isInteger, mul, num, ONE, sub, sum, sym, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { parse, type Scope, splitEquation } from "../../../symbolic/parse.ts";
import { print } from "../../../symbolic/print.ts";
import { MAX_PARTS, sizeOf } from "../../../symbolic/size.ts";
import { suggest } from "../../../symbolic/spelling.ts";
import { contains, substitute, symbolsOf } from "../../../symbolic/traverse.ts";
import { GRADIENT_FLOW_NAMES, type GradientFlow } from "../../carry/gradient-flow.ts";
import { Differences } from "../../rewrite/conservative.ts";
import { type Evolution, type Form, type Law, throughLaws } from "../../rewrite/form.ts";
import type { Parts } from "../pattern.ts";
import { atLevel, type Balance, isWhole, levelAt, OLD, stepOf } from "../plan.ts";
import { FLUX_NAMES, type FluxNames } from "./flux-names.ts";
import type { Gradients } from "./gradient.ts";
import { type InnerLevels, N } from "./levels.ts";
import {
  compactLaplacian,
  type Direction,
  diamondMean,
  interpolated,
  pade,
  secondDifference,
  shiftInTime,
  withOwnFactor,
} from "./operators.ts";
import { zigzagRate } from "./zigzag.ts";

/** The quantities that a scheme has formulas for, beside u. */
export interface CarriedNames {
  readonly names: readonly string[];
  /** The first-order form, with their fields. */
  readonly form: Form;
  value(name: string, law: Evolution): Expr | undefined;
  /** How many steps its levels lie from the whole ones. */
  offset(name: string): Expr;
  /** A law's rate, in those quantities. */
  rate(law: Evolution): Expr;
  /** Writes velocities as the fields that carry them. */
  inFields(e: Expr): Expr;
}

/** All that a formula is read against. */
export interface FormulaContext {
  scheme: Scheme;
  declared: FormulaDeclaration;
  laws: readonly Law[];
  law: Evolution;
  parts: Parts;
  dimensions: number;
  gradients: Gradients;
  levels?: InnerLevels;
  fluxes: FluxNames;
  flow: GradientFlow;
  own?: CarriedNames;
  /** The fields that are complex. */
  complex: readonly string[];
  /** The reader of the same formula for another equation or axis. */
  readerFor(law: Evolution, more: Partial<FormulaContext>): FormulaReader;
  /** Whether something else takes the other axes, as sweeps and `overAxes` do. */
  oneAxis?: boolean;
  /** The axis that x, j and h stand for, and -1 if they point down it. */
  axis?: number;
  sign?: number;
  /** Hears how far a difference reaches that turns one-sided near an end. */
  onWindow?: (reach: number) => void;
}

const NODES = NODE_INDICES.map((name) => sym(name, "index"));
/** A factor on whatever comes from the right side of the equation, so that the two sides can be told apart later. */
const FLUX = sym("flux", "placeholder");
const VELOCITY_LEVELS = [-1, 1];
const MAX_OFFSET = 16;

function whole(e: Expr, what: string): number {
  if (isInteger(e) && e.value.n <= MAX_OFFSET) return e.value.valueOf();
  throw new InputError(`${what} is ${print(e)}.`, `Give a whole number, up to ${MAX_OFFSET} in size.`);
}

export class FormulaReader {
  private readonly scope: Scope;
  private readonly pending = new Set<string>();
  private readonly defined = new Map<string, Expr>();
  private readonly axes: number[];

  constructor(private readonly context: FormulaContext) {
    const { scheme, declared, parts, dimensions, axis = 0 } = context;
    // The axes in the order that the formula names them.
    this.axes = range(0, dimensions - 1).map((k) => (k === 0 ? axis : k === axis ? 0 : k));
    const perAxis = this.axes.flatMap((actual, k) => [
      [AXES[k], COORDINATES[actual]],
      [SPACINGS[k].name, SPACINGS[actual]],
      [NODE_INDICES[k], NODES[k]],
    ]);
    const constants = schemeScope(
      scheme,
      {
        ...Object.fromEntries(perAxis),
        dt: DT,
        t: T,
        n: N,
        ...Object.fromEntries(Object.keys(declared.levels ?? {}).map((name) => [name, sym(name, N.scope)])),
        dimensions: num(dimensions),
      },
      "step",
    );
    const names = [
      "u",
      "u_t",
      "u_x",
      "u_xx",
      ...FLUX_NAMES,
      ...(context.own?.names ?? []),
      ...parts.keys(),
      ...Object.keys(declared.definitions ?? {}),
    ];
    this.scope = {
      names: [...names, ...constants.names],
      functions: new Map(this.functions()),
      macros: new Map(this.macros()),
      lookup: (name) => this.named(name) ?? constants.lookup(name) ?? this.imaginary(name),
      indexed: (name, indices) => {
        const value = this.named(name);
        if (!value) throw new InputError(`"${name}" cannot be indexed.`, suggest(name, names));
        const offset = context.own?.offset(readJetName(name, dimensions).field) ?? ZERO;
        return indices.reduce((e, index) => this.at(e, contains(index, N) ? sub(index, offset) : index), value);
      },
    };
  }

  value(text: string | number): Expr {
    return substitute(this.read(text), FLUX, ONE);
  }

  equation(text: string): Balance {
    const [left, right] = splitEquation(text).map((side) => this.read(side));
    const terms = [...collect(sub(left, right), (symbol) => symbol === FLUX)];
    const total = (flux: boolean) =>
      sum(terms.filter(([key]) => flux === (key !== ONE)).map((term) => substitute(mul(...term), FLUX, ONE)));
    return { storage: total(false), flux: total(true) };
  }

  /** A velocity that no field carries is a difference over the declared levels. */
  private read(text: string | number): Expr {
    const [first, last] = this.context.declared.velocity ?? VELOCITY_LEVELS;
    const e = parse(text, this.scope);
    const stray = symbolsOf(e).find(({ scope }) => scope === N.scope);
    if (stray) throw new InputError(`${stray.name} stands outside an index.`, "Use it as in u[j+1, n].");
    // Offsets add up through definitions and operators.
    for (const jet of jetsIn(e))
      for (const by of [...shiftOf(jet), isWhole(jet.level) ? stepOf(jet.level) : 0])
        whole(num(Math.trunc(by)), "the whole offset of a value");
    if (first >= last)
      throw new InputError("these levels give no difference.", "Give the first and the last, as in [-1, 1].", [
        "velocity",
      ]);
    return mapJets(e, (jet) =>
      jet.t ? div(interpolated(jetSymbol({ ...jet, t: 0 }), "t", first, last, 1), DT) : undefined,
    );
  }

  /** The field, a part or a definition, or a derivative of one, at node j and level n. */
  private named(name: string): Expr | undefined {
    const { declared, parts, laws, law, dimensions, own, sign = 1 } = this.context;
    const { definitions = {} } = declared;
    if (this.defined.has(name)) return this.defined.get(name);
    if (Object.hasOwn(definitions, name)) {
      if (this.pending.has(name)) throw new InputError(`"${name}" is defined by itself.`, "Break the circle.");
      this.pending.add(name);
      const value = within(["definitions", name], () => parse(definitions[name], this.scope));
      this.defined.set(name, value);
      return value;
    }
    const jet = parts.has(name) ? { field: name, x: 0, t: 0 } : readJetName(name, dimensions);
    const order = law.secondOrder ? 2 : 1;
    const fromRate = jet.field === "u" && jet.t >= order;
    const base =
      jet.field !== "u"
        ? (own?.value(jet.field, law) ?? parts.get(jet.field) ?? this.ofFlux(jet.field) ?? this.ofFlow(jet.field))
        : fromRate
          ? (own?.rate(law) ?? law.rate)
          : jet.t || law.quantity === ZERO || ordersOf(jet).every((k) => !k)
            ? law.quantity
            : fieldSymbol(law.field);
    if (!base) return undefined;
    checkedJet(jet);
    const turned = withOrders(
      jet,
      this.axes.map((axis) => ordersOf(jet)[axis]),
    );
    const derivative = totalDerivative(spaceDerivative(base, turned), "t", jet.t - (fromRate ? order : 0));
    const inSpace = throughLaws(laws, derivative, "Use a Runge-Kutta tableau, which needs no higher time derivative.");
    if (jet.t > order && this.context.scheme.space.volumes && sizeOf(inSpace) > MAX_PARTS)
      throw new InputError(
        `${name} is a derivative of the numerical flux, which switches with the data. It has none where it switches, and between the switches one too long to write out.`,
        "Use a tableau, or a formula that needs only the rate.",
      );
    const value = atLevel(own?.inFields(inSpace) ?? inSpace, OLD);
    const isFlux = fromRate || (jet.field !== "u" && hasJets(value));
    return mul(sign ** jet.x, isFlux ? FLUX : ONE, value);
  }

  /** A part of the conservation law, unless the scheme has a parameter of that name. */
  private ofFlux(name: string): Expr | undefined {
    const { scheme, fluxes, law, axis = 0 } = this.context;
    if (!FLUX_NAMES.includes(name) || schemeScope(scheme).lookup(name)) return undefined;
    if (name === "flux") this.requireOneAxis(name);
    return fluxes.value(name, law, axis);
  }

  /** Only formulas with carried quantities are read on complex fields, on every space. */
  private imaginary(name: string): Expr | undefined {
    if (name !== "i" || !this.context.own) return undefined;
    if (this.context.complex.length) return I;
    throw new InputError(
      "the formulas are for complex equations, and this problem is real.",
      "Use another scheme.",
    ).with({ code: "form" });
  }

  private ofFlow(name: string): Expr | undefined {
    const { scheme, flow, law } = this.context;
    return GRADIENT_FLOW_NAMES.includes(name) && !schemeScope(scheme).lookup(name) ? flow.value(name, law) : undefined;
  }

  private requireOneAxis(name: string): void {
    if (this.context.dimensions > 1 && !this.context.oneAxis)
      throw new InputError(
        `there is a ${name} along each axis.`,
        "Put its terms in overAxes(...), which adds them up.",
      );
  }

  private macros(): [string, (args: ((scope: Scope) => Expr)[]) => Expr][] {
    const { law, laws, dimensions, fluxes, readerFor, axis = 0, sign, oneAxis } = this.context;
    const overAxes = ([read, ...others]: ((scope: Scope) => Expr)[]) => {
      if (!read || others.length) throw new InputError("overAxes takes one argument.", "Write overAxes(terms).");
      return sum(range(0, dimensions - 1).map((k) => read(readerFor(law, { axis: k, oneAxis: true }).scope)));
    };
    const jacobian = ([read, ...indices]: ((scope: Scope) => Expr)[]) => {
      if (!read) throw new InputError("jacobian has nothing to multiply.", "Write jacobian(u[j+1] - u[j], j + 1/2).");
      this.requireOneAxis("jacobian");
      const placed = (entry: Expr) => indices.reduce((e, index) => this.at(e, index(this.scope)), atLevel(entry, OLD));
      const terms = fluxes.jacobianRow(law, axis).map(([field, entry]) => {
        const other = laws.find((each): each is Evolution => each.field === field) ?? law;
        return mul(FLUX, placed(entry), read(readerFor(other, { axis, sign, oneAxis }).scope));
      });
      return sum(terms);
    };
    // A reduction is one number for the whole system, so it runs over the equations as well as the grid.
    const reduction =
      (kind: "integral" | "largest") =>
      ([read, ...others]: ((scope: Scope) => Expr)[]) => {
        if (!read || others.length) throw new InputError(`${kind} takes one argument.`, `Write ${kind}(terms).`);
        const terms = laws.flatMap((each) =>
          each.kind === "evolution" ? substitute(read(readerFor(each, { axis, sign, oneAxis }).scope), FLUX, ONE) : [],
        );
        if (!terms.every((e) => isReal(expand(e), complexAmong(this.context.complex))))
          throw new InputError(`this takes the ${kind} of complex values.`, "Take it of abs(...).");
        return overGrid(
          kind,
          kind === "integral" ? sum(terms) : terms.reduce((a, b) => call("if", call(">", a, b), a, b)),
        );
      };
    return Object.entries({ overAxes, jacobian, integral: reduction("integral"), largest: reduction("largest") });
  }

  private at(e: Expr, index: Expr): Expr {
    const inner = this.context.levels?.get(index);
    if (inner) {
      if (jetsIn(e).every(({ level }) => level === OLD.name)) return atLevel(e, inner);
      throw new InputError(
        `a value of another level cannot be moved to level ${inner.name}.`,
        "Give each value one level.",
      );
    }
    if (contains(index, N) && !contains(sub(index, N), N)) {
      const steps = sub(index, N);
      if (steps.kind === "num") whole(num(steps.value.floor()), "a level's offset");
      return shiftInTime(e, steps);
    }
    const k = NODES.findIndex((node) => contains(index, node));
    if (k < 0) throw new InputError(`${print(index)} is no index.`, "Write a node as j + 1, and a level as n - 1.");
    const offset = mul(sub(index, NODES[k]), k === 0 ? (this.context.sign ?? 1) : 1);
    if (offset.kind === "num" && offset.value.d === 2n)
      return new Differences(this.axes[k], 2).between(e, whole(sub(offset, num(1, 2)), "a node's offset") + 0.5);
    return shiftAlong(e, this.axes[k], whole(offset, "a node's offset"));
  }

  private functions(): [string, (args: Expr[]) => Expr][] {
    const { law, dimensions, gradients, onWindow } = this.context;
    const direction = (variable: Expr): Direction => {
      if (variable === T) return "t";
      if (variable.kind === "sym" && COORDINATES.includes(variable)) return COORDINATES.indexOf(variable);
      throw new InputError(`${print(variable)} is no direction.`, "Give x or t.");
    };
    const level = (index: Expr) => whole(sub(index, N), "a level's offset");
    return [
      withArity("laplacian", 1, (e) => laplacian(e, dimensions)),
      withArity("delta2", 2, (e, variable) => secondDifference(e, direction(variable))),
      ["pade", ([e = ZERO, ...variables]) => pade(e, variables.length ? variables.map(direction) : this.axes)],
      withArity("compact", 1, (e) => compactLaplacian(e, this.axes)),
      withArity("zigzag", 1, (e) => zigzagRate(e, law.field, this.context.scheme, dimensions)),
      withArity("own", 2, (e, value) => withOwnFactor(e, law.field, value)),
      withArity("gradient", 3, (e, from, to) =>
        gradients.between(e, levelAt(level(from)).name, levelAt(level(to)).name),
      ),
      withArity("potential", 1, (e) => gradients.potential(e, law.field)),
      withArity("diamond", 3, (e, order, newest) => {
        onWindow?.(Math.ceil(whole(order, "the order") / 2) - 1);
        return diamondMean(e, whole(order, "the order"), level(newest), law.room);
      }),
    ];
  }
}
