/** What the names in a scheme's `steps` mean. A formula is read once for all the fields, in the placeholders of this file. */

import { Definitions } from "../../model/definitions.ts";
import {
  AXES,
  COORDINATES,
  checkedJet,
  DT,
  isJet,
  type Jet,
  jetName,
  jetOf,
  jetSymbol,
  readJetName,
  T,
  withOrders,
} from "../../model/jets.ts";
import { complexFunctions, withArity } from "../../model/problem/scope.ts";
import type { FormulaDeclaration } from "../../model/scheme/schema.ts";
import { schemeScope } from "../../model/scheme/scheme.ts";
import { InputError } from "../../numerics/errors.ts";
import { call, type Expr, I, isInteger, type Sym, sub, sym } from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import type { Posed } from "../program/program.ts";
import { velocityOf } from "../rewrite/form.ts";
import { exposes, isWave, WAVES } from "../spectral/statements.ts";
import { levelAt } from "../time/plan.ts";
import type { Arguments } from "./flows.ts";
import { CARRIER, HARMONIC } from "./harmonics.ts";
import type { Semilinear } from "./semilinear.ts";

export const L = sym("L", "placeholder");
export const MASS = sym("mass", "placeholder");
/** The level of a variable, while it stands for that of every field. */
export const ANY = "any";
/** A part of the equation is a call, whose name is the part's after this prefix. Its arguments are a value and a time. */
export const PART = "part ";
const LEVEL = sym("n", "placeholder");
const MAX_PHI = 8;
const MAX_DEPTH = 8;

/** The variable of which a jet is a derivative in space. */
export const variableName = (jet: Jet): string => jetName(withOrders(jet, []));

const variable = (jet: Jet, level = ANY) => jetSymbol(checkedJet({ ...jet, level }));

/** Most of these stay calls until they are written out for a field. */
const FUNCTIONS = [
  // Whether a value is real is not known until then, so all are taken as complex.
  ...complexFunctions((symbol) => isJet(symbol) || isWave(symbol) || symbol === L || symbol === CARRIER),
  ...range(1, MAX_PHI).map((k) => withArity(`phi${k}`, 1, (z) => call("phi", k, z))),
  ...["conj", "integral", "largest"].map((name) => withArity(name, 1, (e) => call(name, e))),
  ...["at", "coefficient", "harmonics"].map((name) => withArity(name, 2, (a, b) => call(name, a, b))),
];

export class Vocabulary {
  /** For each variable that has been given a value, the symbol that holds it for each field. */
  readonly variables = new Map<string, readonly Sym[]>();
  /** The time that the statements have reached. */
  clock: Expr = T;
  /** The furthest level back that has been read. */
  depth = 0;

  constructor(
    private readonly posed: Posed,
    private readonly declared: FormulaDeclaration,
    private readonly equations: Semilinear,
  ) {}

  /** The field of the form that a name is for each evolving field, if it is part of the solution. */
  stateOf(name: string): string[] | undefined {
    const { fields, secondOrder } = this.equations;
    if (name === "u") return [...fields];
    return name === "u_t" && secondOrder
      ? fields.map((field) => velocityOf(this.posed.form, field)?.name ?? "")
      : undefined;
  }

  /** `given` has the arguments of the flow that the text is in. */
  read(text: string | number, given: Arguments): Expr {
    return parse(text, this.scope(given));
  }

  /** Whether a formula is a field as it is written, though it may come to zero for these equations. */
  namesField(e: Expr): boolean {
    return exposes(e, (symbol) => {
      const jet = jetOf(symbol);
      const symbols = jet && this.variables.get(variableName(jet));
      return Boolean(symbols && isJet(symbols[0]));
    });
  }

  /** The names that need no variable: the coordinates, the multipliers, the time and the parameters. */
  private constants(): Scope {
    const { whole, steady } = this.declared;
    const { scheme, problem } = this.posed;
    const axes = problem.domain.flatMap((_, a) => [
      [AXES[a], COORDINATES[a]],
      [WAVES[a].name, WAVES[a]],
    ]);
    const builtIn = {
      ...Object.fromEntries(axes),
      ...(steady ? { mass: MASS } : { [whole ? "span" : "dt"]: DT }),
      ...{ t: this.clock, i: I, L, n: LEVEL, carrier: CARRIER, m: HARMONIC },
    };
    return schemeScope(scheme, builtIn, whole || steady ? "grid" : "step");
  }

  /** A part of the equation, or a derivative of one in time. By default it is taken at the current u and time. */
  private part(name: string, args: readonly Expr[]): Expr {
    if (args.length > 2) throw new InputError(`${name} is given ${args.length} arguments.`, "Give a value and a time.");
    return call(PART + name, args[0] ?? variable({ field: "u", x: 0, t: 0 }), args[1] ?? this.clock);
  }

  /** The solution at a level, as in u[n-1]. */
  private atIndex(name: string, [index, ...others]: Expr[]): Expr {
    const steps = sub(LEVEL, index);
    const back = isInteger(steps) ? steps.value.valueOf() : -1;
    const jet = readJetName(name, AXES.length);
    if (others.length || back < 0 || back > MAX_DEPTH || !this.stateOf(variableName(jet)))
      throw new InputError(
        `${name} cannot be indexed so.`,
        "Steps may read the solution at a level, as in u[n] or u[n-1].",
      );
    this.depth = Math.max(this.depth, back);
    return variable(jet, levelAt(-back).name);
  }

  private scope(given: Arguments): Scope {
    const constants = this.constants();
    // A definition may use the arguments and the clock, so it is read anew for each formula.
    const definitions = new Definitions(this.declared.definitions, (text) => parse(text, scope));
    const parts = [...this.equations.parts.keys()];
    const partNames = parts.flatMap((field) => range(0, MAX_PHI).map((t) => jetName({ field, x: 0, t })));
    const builtIn = (name: string) => {
      const jet = readJetName(name, AXES.length);
      if (this.variables.has(variableName(jet))) return variable(jet);
      return partNames.includes(name) ? this.part(name, []) : constants.lookup(name);
    };
    const scope: Scope = {
      names: [...given.keys(), ...definitions.names, ...this.variables.keys(), ...parts, ...constants.names],
      lookup: (name) => given.get(name) ?? definitions.get(name) ?? builtIn(name),
      functions: new Map([
        ...partNames.map((name) => [name, (args: Expr[]) => this.part(name, args)] as const),
        ...FUNCTIONS,
      ]),
      indexed: (name, indices) => this.atIndex(name, indices),
    };
    return scope;
  }
}
