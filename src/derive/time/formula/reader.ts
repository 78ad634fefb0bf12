/** Reads formulas as a paper prints them: in values and named parts, at grid offsets and time levels. */

import { Definitions } from "../../../model/definitions.ts";
import {
  AXES,
  COORDINATES,
  checkedJet,
  DT,
  fieldSymbol,
  hasJets,
  type Jet,
  jetSymbol,
  jetsIn,
  mapJets,
  NODE_INDICES,
  ordersOf,
  rankOf,
  readJetName,
  SPACINGS,
  shiftAlong,
  shiftOf,
  spaceDerivative,
  T,
  totalDerivative,
  withOrders,
} from "../../../model/jets.ts";
import { schemeScope } from "../../../model/scheme/scheme.ts";
import { InputError } from "../../../numerics/errors.ts";
import { collect } from "../../../symbolic/expand.ts";
import { div, type Expr, I, mul, num, ONE, sub, sum, sym, ZERO } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { parse, type Scope, splitEquation } from "../../../symbolic/parse.ts";
import { print } from "../../../symbolic/print.ts";
import { MAX_PARTS, sizeOf } from "../../../symbolic/size.ts";
import { suggest } from "../../../symbolic/spelling.ts";
import { contains, substitute, symbolsOf } from "../../../symbolic/traverse.ts";
import { GRADIENT_FLOW_NAMES } from "../../carry/gradient-flow.ts";
import { Differences } from "../../rewrite/differences.ts";
import { throughLaws } from "../../rewrite/form.ts";
import { atLevel, type Balance, isWhole, OLD, stepOf } from "../plan.ts";
import { FLUX_NAMES } from "./flux-names.ts";
import type { FormulaContext, Reader } from "./functions.ts";
import { FLUX, functionsOf, macrosOf, requireOneAxis, smallInteger } from "./functions.ts";
import { N } from "./levels.ts";
import { interpolated, shiftInTime } from "./operators.ts";

const NODES = NODE_INDICES.map((name) => sym(name, "index"));
const VELOCITY_LEVELS = [-1, 1];

export class FormulaReader implements Reader {
  readonly scope: Scope;
  private readonly definitions: Definitions;
  readonly axes: number[];

  constructor(readonly context: FormulaContext) {
    const { scheme, declared, parts, dimensions, axis = 0 } = context;
    this.definitions = new Definitions(declared.definitions, (text) => parse(text, this.scope));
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
      ...(context.carried?.names ?? []),
      ...parts.keys(),
      ...this.definitions.names,
    ];
    this.scope = {
      names: [...names, ...constants.names],
      functions: new Map(functionsOf(this)),
      macros: new Map(macrosOf(this)),
      lookup: (name) => this.lookup(name) ?? constants.lookup(name) ?? this.imaginary(name),
      indexed: (name, indices) => {
        const value = this.lookup(name);
        if (!value) throw new InputError(`"${name}" cannot be indexed.`, suggest(name, names));
        const offset = context.carried?.offset(readJetName(name, dimensions).field) ?? ZERO;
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
        smallInteger(num(Math.trunc(by)), "the whole offset of a value");
    if (first >= last)
      throw new InputError("these levels give no difference.", "Give the first and the last, as in [-1, 1].", [
        "velocity",
      ]);
    return mapJets(e, (jet) =>
      jet.t ? div(interpolated(jetSymbol({ ...jet, t: 0 }), "t", first, last, 1), DT) : undefined,
    );
  }

  /** The field, a part or a definition, or a derivative of one, at node j and level n. */
  private lookup(name: string): Expr | undefined {
    const { scheme, parts, laws, law, dimensions, carried, sign = 1 } = this.context;
    if (this.definitions.has(name)) return this.definitions.get(name);
    const jet = parts.has(name) ? { field: name, x: 0, t: 0 } : readJetName(name, dimensions);
    const order = law.secondOrder ? 2 : 1;
    const isRate = jet.field === "u" && jet.t >= order;
    const base = isRate ? (carried?.rate(law) ?? law.rate) : this.undifferentiated(jet);
    if (!base) return undefined;
    const orders = ordersOf(checkedJet(jet));
    const inSpace = spaceDerivative(
      base,
      withOrders(
        jet,
        this.axes.map((axis) => orders[axis]),
      ),
    );
    const inTime = totalDerivative(inSpace, "t", isRate ? jet.t - order : jet.t);
    const derivative = throughLaws(laws, inTime, "Use a Runge-Kutta tableau, which needs no higher time derivative.");
    if (jet.t > order && scheme.space.volumes && sizeOf(derivative) > MAX_PARTS)
      throw new InputError(
        `${name} is a derivative of the numerical flux, which switches with the data. It has none where it switches, and between the switches one too long to write out.`,
        "Use a tableau, or a formula that needs only the rate.",
      );
    const value = atLevel(carried?.inFields(derivative) ?? derivative, OLD);
    const isOfRightSide = isRate || (jet.field !== "u" && hasJets(value));
    return mul(sign ** jet.x, isOfRightSide ? FLUX : ONE, value);
  }

  /** What the name of a jet stands for, before its derivatives are taken. */
  private undifferentiated(jet: Jet): Expr | undefined {
    const { parts, law, carried } = this.context;
    const { field: name } = jet;
    if (name !== "u")
      return carried?.value(name, law) ?? parts.get(name) ?? this.ofFlux(name) ?? this.ofGradientFlow(name);
    // A formula's u is the quantity that the law stores, but u_x is the slope of the field itself.
    return jet.t || law.quantity === ZERO || !rankOf(jet) ? law.quantity : fieldSymbol(law.field);
  }

  /** A part of the conservation law, unless the scheme has a parameter of that name. */
  private ofFlux(name: string): Expr | undefined {
    const { scheme, fluxes, law, axis = 0 } = this.context;
    if (!FLUX_NAMES.includes(name) || schemeScope(scheme).lookup(name)) return undefined;
    if (name === "flux") requireOneAxis(this.context, name);
    return fluxes.value(name, law, axis);
  }

  /** Only formulas with carried quantities are read on complex fields, on every space. */
  private imaginary(name: string): Expr | undefined {
    if (name !== "i" || !this.context.carried) return undefined;
    if (this.context.complex.length) return I;
    throw new InputError(
      "the formulas are for complex equations, and this problem is real.",
      "Use another scheme.",
    ).with({ code: "form" });
  }

  private ofGradientFlow(name: string): Expr | undefined {
    const { scheme, flow, law } = this.context;
    return GRADIENT_FLOW_NAMES.includes(name) && !schemeScope(scheme).lookup(name) ? flow.value(name, law) : undefined;
  }

  at(e: Expr, index: Expr): Expr {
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
      if (steps.kind === "num") smallInteger(num(steps.value.floor()), "a level's offset");
      return shiftInTime(e, steps);
    }
    const k = NODES.findIndex((node) => contains(index, node));
    if (k < 0) throw new InputError(`${print(index)} is no index.`, "Write a node as j + 1, and a level as n - 1.");
    const offset = mul(sub(index, NODES[k]), k === 0 ? (this.context.sign ?? 1) : 1);
    if (offset.kind === "num" && offset.value.d === 2n)
      return new Differences(this.axes[k], 2).between(e, smallInteger(sub(offset, num(1, 2)), "a node's offset") + 0.5);
    return shiftAlong(e, this.axes[k], smallInteger(offset, "a node's offset"));
  }
}
