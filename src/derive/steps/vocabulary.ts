/** What the names in a scheme's `steps` mean. A formula is read once, and then written out for each field. */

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
  mapJets,
  readJetName,
  spaceDerivative,
  T,
  takenAs,
  totalDerivative,
  withOrders,
} from "../../model/jets.ts";
import { complexFunctions, withArity } from "../../model/problem/scope.ts";
import { throughNonlocal } from "../../model/scalars.ts";
import type { FormulaDeclaration } from "../../model/scheme/schema.ts";
import { schemeScope } from "../../model/scheme/scheme.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { collect } from "../../symbolic/expand.ts";
import {
  call,
  childrenOf,
  div,
  dot,
  type Expr,
  I,
  isInteger,
  mul,
  num,
  pow,
  product,
  type Sym,
  sub,
  sum,
  sym,
  ZERO,
} from "../../symbolic/expr.ts";
import { range } from "../../symbolic/lists.ts";
import { parse, type Scope } from "../../symbolic/parse.ts";
import { contains, dependsOn, mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";
import { liveFactor } from "../program/linearize.ts";
import type { Posed } from "../program/program.ts";
import { complexIn, velocityOf } from "../rewrite/form.ts";
import { exposes, hasWaves, isWave, OPERATOR, WAVES } from "../spectral/statements.ts";
import { levelAt, valueAt } from "../time/plan.ts";
import { CARRIER, HARMONIC, harmonicsOf } from "./harmonics.ts";
import { matrixFunctions, NeedsDiagonal } from "./multipliers.ts";
import { atLevelOf, needsBasis } from "./operator.ts";
import { type Semilinear, withPowersInside } from "./semilinear.ts";

const [L, MASS, LEVEL] = ["L", "mass", "n"].map((name) => sym(name, "placeholder"));
/** The level of a variable, while it stands for that of every field. */
const ANY = "any";
const PART = "part ";
const MAX_PHI = 8;
const MAX_DEPTH = 8;

const variable = (jet: Jet, level = ANY) => jetSymbol(checkedJet({ ...jet, level }));

export class Vocabulary {
  /** For each variable that has been given a value, the symbol that holds it for each field. */
  readonly variables = new Map<string, readonly Sym[]>();
  /** The solutions of constraints that the formulas just read need first, with the symbol that is to hold each. */
  readonly pending = new Map<Expr, Sym>();
  /** The time that the statements have reached. */
  clock: Expr = T;
  /** The furthest level back that has been read. */
  depth = 0;
  private readonly functionsOf: (e: Expr) => readonly (readonly Expr[])[];
  private readonly coupled: boolean;

  constructor(
    private readonly posed: Posed,
    private readonly declared: FormulaDeclaration,
    private readonly equations: Semilinear,
  ) {
    const { stiff } = equations;
    this.functionsOf = matrixFunctions(L, stiff);
    this.coupled = stiff.some((row, i) => row.some((entry, j) => i !== j && entry !== ZERO));
  }

  /** The field of the form that a name is for each evolving field, if it is part of the solution. */
  stateOf(name: string): string[] | undefined {
    const { fields, secondOrder } = this.equations;
    if (name === "u") return [...fields];
    return name === "u_t" && secondOrder
      ? fields.map((field) => velocityOf(this.posed.form, field)?.name ?? "")
      : undefined;
  }

  /** `given` has the arguments of the flow that the text is in. */
  read(text: string | number, given: ReadonlyMap<string, Expr>): Expr {
    return parse(text, this.scope(given, new Map()));
  }

  /** Whether a formula is a field as it is written, though it may come to zero for these equations. */
  namesField(e: Expr): boolean {
    return exposes(e, (symbol) => {
      const jet = jetOf(symbol);
      const held = jet && this.variables.get(jetName(withOrders(jet, [])));
      return Boolean(held && jetOf(held[0]));
    });
  }

  /** What a formula is for each field. */
  components(e: Expr): Expr[] {
    const all: ((e: Expr) => Expr)[] = this.equations.fields.map((_, i) =>
      memoized<Expr>((node) => this.component(node, i, all)),
    );
    return all.map((of) => of(e));
  }

  /** A formula on the test equation u_t = L u. The stiff part is L; or, in a form that has none, the first part is. */
  onTest(e: Expr): Expr[] {
    const [first] = this.equations.hasStiff ? [] : this.equations.parts.keys();
    const tested = memoized<Expr>((node, recurse) => {
      if (node.kind !== "call") return mapChildren(node, recurse);
      const [a, b] = node.args;
      if (node.name === "coefficient") return div(recurse(a), recurse(b));
      if (!node.name.startsWith(PART)) return mapChildren(node, recurse);
      const { field, t } = readJetName(node.name.slice(PART.length));
      return field === first ? mul(pow(L, t + 1), recurse(a)) : ZERO;
    });
    return this.components(tested(e));
  }

  /** `known` has the definitions that have been read, and nothing for those that are being read. */
  private scope(given: ReadonlyMap<string, Expr>, known: Map<string, Expr | undefined>): Scope {
    const { definitions = {}, whole } = this.declared;
    const { scheme, problem } = this.posed;
    const { parts } = this.equations;
    const axes = problem.domain.flatMap((_, a) => [
      [AXES[a], COORDINATES[a]],
      [WAVES[a].name, WAVES[a]],
    ]);
    const constants = schemeScope(
      scheme,
      {
        ...Object.fromEntries(axes),
        ...(this.declared.steady ? { mass: MASS } : { [whole ? "span" : "dt"]: DT }),
        ...{ t: this.clock, i: I, L, n: LEVEL, carrier: CARRIER, m: HARMONIC },
      },
      whole || this.declared.steady ? "grid" : "step",
    );
    const own = variable({ field: "u", x: 0, t: 0 });
    const partNames = [...parts.keys()].flatMap((name) =>
      range(0, MAX_PHI).map((t) => jetName({ field: name, x: 0, t })),
    );
    const part = (name: string) => (args: Expr[]) => {
      if (args.length > 2)
        throw new InputError(`${name} is given ${args.length} arguments.`, "Give a value and a time.");
      return call(PART + name, args[0] ?? own, args[1] ?? this.clock);
    };
    const lookup = (name: string): Expr | undefined => {
      if (given.has(name)) return given.get(name);
      if (Object.hasOwn(definitions, name)) {
        if (!known.has(name)) {
          known.set(name, undefined);
          known.set(
            name,
            within(["definitions", name], () => parse(definitions[name], this.scope(given, known))),
          );
        }
        if (known.get(name)) return known.get(name);
        throw new InputError(`"${name}" is defined by itself.`, "Break the circle.");
      }
      const jet = readJetName(name, AXES.length);
      if (this.variables.has(jetName(withOrders(jet, [])))) return variable(jet);
      return partNames.includes(name) ? part(name)([]) : constants.lookup(name);
    };
    return {
      names: [
        ...given.keys(),
        ...Object.keys(definitions),
        ...this.variables.keys(),
        ...parts.keys(),
        ...constants.names,
      ],
      lookup,
      functions: new Map([
        ...partNames.map((name) => [name, part(name)] as const),
        // Whether these are real is not known until they are written out, so all are taken as complex.
        ...complexFunctions((symbol) => isJet(symbol) || isWave(symbol) || symbol === L || symbol === CARRIER),
        withArity("conj", 1, (e) => call("conj", e)),
        ...range(1, MAX_PHI).map((k) => withArity(`phi${k}`, 1, (z) => call("phi", k, z))),
        ...["integral", "largest"].map((name) => withArity(name, 1, (e) => call(name, e))),
        ...["at", "coefficient", "harmonics"].map((name) => withArity(name, 2, (a, b) => call(name, a, b))),
      ]),
      indexed: (name, [index, ...others]) => {
        const back = sub(LEVEL, index);
        const jet = readJetName(name, AXES.length);
        if (
          others.length ||
          !isInteger(back) ||
          back.value.s < 0n ||
          back.value.n > MAX_DEPTH ||
          !this.stateOf(jetName(withOrders(jet, [])))
        )
          throw new InputError(
            `${name} cannot be indexed so.`,
            "Steps may read the solution at a level, as in u[n] or u[n-1].",
          );
        this.depth = Math.max(this.depth, back.value.valueOf());
        return variable(jet, levelAt(-back.value.valueOf()).name);
      },
    };
  }

  private valueOf(jet: Jet, i: number): Expr {
    const name = jetName(withOrders(jet, []));
    if (AXES.slice(this.posed.problem.domain.length).some((axis) => jet[axis])) return ZERO;
    if (jet.level !== ANY) return jetSymbol({ ...jet, t: 0, field: this.stateOf(name)?.[i] ?? "" });
    const held = this.variables.get(name)?.[i];
    if (held) return spaceDerivative(held, jet);
    throw new InputError(`this needs ${name}, which has no value yet.`, `Give it one first, as in "${name} = ...".`);
  }

  private component(e: Expr, i: number, all: readonly ((e: Expr) => Expr)[]): Expr {
    const { stiff, fields } = this.equations;
    const jet = jetOf(e);
    if (jet) return this.valueOf(jet, i);
    if (e === MASS) return this.posed.problem.boundState?.get(fields[i]) ?? ZERO;
    if (e === L && this.coupled) throw new NeedsDiagonal();
    if (e === L) return this.equations.operator === "stencils" ? OPERATOR : stiff[i][i];
    if (e.kind === "product" && this.coupled) {
      const isOperator = (factor: Expr) => contains(factor, L) && !dependsOn(factor, isJet);
      const rest = product([num(e.coefficient), ...e.factors.filter((factor) => !isOperator(factor))]);
      if (e.factors.some(isOperator) && dependsOn(rest, isJet))
        return dot(
          this.functionsOf(product(e.factors.filter(isOperator)))[i],
          all.map((of) => of(rest)),
        );
    }
    if (e.kind !== "call") return mapChildren(e, all[i]);
    const [a, b] = e.args;
    const onStencils = this.equations.operator === "stencils";
    if (e.name.startsWith(PART)) {
      const part = this.applied(e, i, all);
      return mul(this.equations.inverseMass[i], onStencils ? part : withPowersInside(part));
    }
    if (onStencils && (e.name === "at" || e.name === "harmonics")) throw needsBasis(`\`${e.name}\``);
    // The rest take a part as the equation has it.
    const raw = memoized<Expr>((node, recurse) =>
      node.kind === "call" && node.name.startsWith(PART)
        ? this.applied(node, i, all)
        : childrenOf(node).length
          ? mapChildren(node, recurse)
          : all[i](node),
    );
    if (e.name === "at")
      return mapSymbols(all[i](a), (s) => (s === WAVES[0] ? mul(I, all[i](b)) : isWave(s) ? ZERO : undefined));
    if (e.name === "harmonics")
      return sum(
        [...harmonicsOf(raw(a))].map(([m, amplitude]) =>
          mul(this.equations.inverseMass[i], substitute(all[i](b), HARMONIC, m), amplitude),
        ),
      );
    if (e.name !== "coefficient") return mapChildren(e, all[i]);
    if (hasWaves(this.equations.inverseMass[i]))
      throw new InputError(
        `the problem is not of the form "${this.declared.form}": an operator acts on the time derivative.`,
        "Use a Runge-Kutta scheme.",
      ).with({ code: "form" });
    const factor = all[i](b);
    const isLive = (monomial: Expr) =>
      liveFactor(monomial, fields[i], (symbol) => jetOf(symbol)?.field === fields[i]) === factor;
    const terms = [...collect(raw(a), isJet)].filter(([monomial]) => isLive(monomial));
    return mul(
      this.equations.inverseMass[i],
      sum(terms.map(([monomial, weight]) => div(mul(weight, monomial), factor))),
    );
  }

  /** A part of field i's equation, at a value and a time. */
  private applied(e: Expr & { kind: "call" }, i: number, all: readonly ((e: Expr) => Expr)[]): Expr {
    const { fields } = this.equations;
    const complex = complexIn(this.posed.form, this.posed.problem);
    const { field: name, t: order } = readJetName(e.name.slice(PART.length));
    const [value, time] = e.args;
    const put = (part: Expr): Expr => throughNonlocal(part, putLocally);
    const putLocally = (part: Expr): Expr =>
      mapJets(substitute(part, T, all[i](time)), (jet) => {
        const j = fields.indexOf(jet.field);
        const solved = this.equations.solved.get(jet.field);
        // On stencils, a constraint's field is found with each level.
        if (j < 0 && !solved) return atLevelOf(jet, all[0](value));
        const base = solved
          ? this.solution(jet.field, put(totalDerivative(solved, "t", jet.t)))
          : jet.t
            ? this.valueOf({ field: "u", x: 0, t: jet.t, level: ANY }, j)
            : all[j](value);
        if (hasWaves(base))
          throw new InputError(`${name} is given a value with a multiplier in it.`, "Give that value a name first.");
        const derivative = takenAs(base, jet);
        return complex.length && !complex.includes(jet.field) ? call("re", derivative) : derivative;
      });
    return put(this.equations.part(name, i, order));
  }

  private solution(field: string, value: Expr): Sym {
    const held = this.pending.get(value) ?? valueAt(field, `solved$${this.pending.size + 1}`);
    this.pending.set(value, held);
    return held;
  }
}
