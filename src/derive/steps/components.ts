/** Writes a formula of `steps` out for each field, with the problem's equations in the place of `L` and of the parts. */

import type { Jet } from "../../model/jets.ts";
import {
  isJet,
  jetOf,
  jetSymbol,
  mapJets,
  ordersOf,
  readJetName,
  spaceDerivative,
  T,
  takenAs,
  totalDerivative,
} from "../../model/jets.ts";
import { throughNonlocal } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { collect } from "../../symbolic/expand.ts";
import type { Call, Expr, Sym } from "../../symbolic/expr.ts";
import { call, childrenOf, div, dot, I, mul, num, pow, product, sum, ZERO } from "../../symbolic/expr.ts";
import type { Matrix } from "../../symbolic/linear.ts";
import { contains, dependsOn, mapChildren, mapSymbols, memoized, substitute } from "../../symbolic/traverse.ts";
import { liveFactor } from "../program/linearize.ts";
import type { Posed } from "../program/program.ts";
import { complexIn } from "../rewrite/form.ts";
import { hasWaves, isWave, OPERATOR, WAVES } from "../spectral/statements.ts";
import { DEFAULT_FORM } from "../time/pattern.ts";
import { valueAt } from "../time/plan.ts";
import { HARMONIC, harmonicsOf } from "./harmonics.ts";
import { matrixFunctions, NeedsDiagonal } from "./multipliers.ts";
import { atLevelOf, needsBasis } from "./operator.ts";
import { notOfForm, type Semilinear, withPowersInside } from "./semilinear.ts";
import { ANY, L, MASS, PART, type Vocabulary, variableName } from "./vocabulary.ts";

/** For each field, the function that writes a formula out for it. A system's parts and operators need those of all. */
type Writers = readonly ((e: Expr) => Expr)[];

const isPart = (e: Expr): e is Call => e.kind === "call" && e.name.startsWith(PART);

/** The name of a part as a jet, which tells how often it is differentiated in time. */
const partOf = ({ name }: Call): Jet => readJetName(name.slice(PART.length));

export class Components {
  /** The solutions of constraints that the formulas just written need first, with the symbol that is to hold each. */
  readonly pending = new Map<Expr, Sym>();
  private readonly functionsOf: (e: Expr) => Matrix;
  /** Whether `L` joins two fields. */
  private readonly coupled: boolean;

  constructor(
    private readonly posed: Posed,
    private readonly equations: Semilinear,
    private readonly vocabulary: Vocabulary,
  ) {
    const { stiff } = equations;
    this.functionsOf = matrixFunctions(L, stiff);
    this.coupled = stiff.some((row, i) => row.some((entry, j) => i !== j && entry !== ZERO));
  }

  /** What a formula is for each field. */
  of(e: Expr): Expr[] {
    const writers: Writers = this.equations.fields.map((_, i) =>
      memoized<Expr>((node) => this.write(node, i, writers)),
    );
    return writers.map((write) => write(e));
  }

  /** A formula on the test equation u_t = L u. The stiff part is L; or, in a form that has none, the first part is. */
  onTest(e: Expr): Expr[] {
    const [first] = this.equations.hasStiff ? [] : this.equations.parts.keys();
    const tested = memoized<Expr>((node, recurse) => {
      if (node.kind !== "call") return mapChildren(node, recurse);
      const [a, b] = node.args;
      if (node.name === "coefficient") return div(recurse(a), recurse(b));
      if (!node.name.startsWith(PART)) return mapChildren(node, recurse);
      const { field, t } = partOf(node);
      return field === first ? mul(pow(L, t + 1), recurse(a)) : ZERO;
    });
    return this.of(tested(e));
  }

  private write(e: Expr, i: number, writers: Writers): Expr {
    const { stiff, fields, operator } = this.equations;
    const jet = jetOf(e);
    if (jet) return this.variable(jet, i);
    if (e === MASS) return this.posed.problem.boundState?.get(fields[i]) ?? ZERO;
    if (e === L && this.coupled) throw new NeedsDiagonal();
    if (e === L) return operator === "stencils" ? OPERATOR : stiff[i][i];
    if (e.kind === "product" && this.coupled) {
      const isOperator = (factor: Expr) => contains(factor, L) && !dependsOn(factor, isJet);
      const operand = product([num(e.coefficient), ...e.factors.filter((factor) => !isOperator(factor))]);
      if (e.factors.some(isOperator) && dependsOn(operand, isJet)) {
        const row = this.functionsOf(product(e.factors.filter(isOperator)))[i];
        return dot(
          row,
          writers.map((write) => write(operand)),
        );
      }
    }
    return e.kind === "call" ? this.writeCall(e, i, writers) : mapChildren(e, writers[i]);
  }

  private writeCall(e: Call, i: number, writers: Writers): Expr {
    const [write, inverseMass] = [writers[i], this.equations.inverseMass[i]];
    const onStencils = this.equations.operator === "stencils";
    const [a, b] = e.args;
    if (e.name.startsWith(PART)) {
      const part = this.part(e, i, writers);
      return mul(inverseMass, onStencils ? part : withPowersInside(part));
    }
    if (onStencils && (e.name === "at" || e.name === "harmonics")) throw needsBasis(`\`${e.name}\``);
    if (e.name === "at")
      return mapSymbols(write(a), (wave) => (wave === WAVES[0] ? mul(I, write(b)) : isWave(wave) ? ZERO : undefined));
    // The other two functions take a part apart, so they need it as the equation has it.
    const asStated = memoized<Expr>((node, recurse) =>
      isPart(node) ? this.part(node, i, writers) : childrenOf(node).length ? mapChildren(node, recurse) : write(node),
    );
    if (e.name === "coefficient") return this.coefficient(asStated(a), write(b), i);
    if (e.name !== "harmonics") return mapChildren(e, write);
    const harmonics = [...harmonicsOf(asStated(a))];
    return sum(harmonics.map(([m, amplitude]) => mul(inverseMass, substitute(write(b), HARMONIC, m), amplitude)));
  }

  private variable(jet: Jet, i: number): Expr {
    const name = variableName(jet);
    if (ordersOf(jet).slice(this.posed.problem.domain.length).some(Boolean)) return ZERO;
    if (jet.level !== ANY) return jetSymbol({ ...jet, t: 0, field: this.vocabulary.stateOf(name)?.[i] ?? "" });
    const symbol = this.vocabulary.variables.get(name)?.[i];
    if (symbol) return spaceDerivative(symbol, jet);
    throw new InputError(`this needs ${name}, which has no value yet.`, `Give it one first, as in "${name} = ...".`);
  }

  /** What multiplies `factor` in the terms of a part whose highest derivative of field i it is. */
  private coefficient(part: Expr, factor: Expr, i: number): Expr {
    const [field, inverseMass] = [this.equations.fields[i], this.equations.inverseMass[i]];
    if (hasWaves(inverseMass))
      throw notOfForm(this.posed.scheme.time.form ?? DEFAULT_FORM, "an operator acts on the time derivative");
    const terms = [...collect(part, isJet)].filter(
      ([monomial]) => liveFactor(monomial, field, (symbol) => jetOf(symbol)?.field === field) === factor,
    );
    return mul(inverseMass, sum(terms.map(([monomial, weight]) => div(mul(weight, monomial), factor))));
  }

  /** A part of field i's equation, at a value and a time. */
  private part(e: Call, i: number, writers: Writers): Expr {
    const { fields, solved } = this.equations;
    const complex = complexIn(this.posed.form, this.posed.problem);
    const { field: name, t: order } = partOf(e);
    const [value, time] = e.args;
    /** What stands for the field of a jet, before its derivatives in space are taken. */
    const baseOf = (jet: Jet): Expr => {
      const solution = solved.get(jet.field);
      if (solution) return this.constraintSolution(jet.field, atValue(totalDerivative(solution, "t", jet.t)));
      const j = fields.indexOf(jet.field);
      return jet.t ? this.variable({ field: "u", x: 0, t: jet.t, level: ANY }, j) : writers[j](value);
    };
    const jetAtValue = (jet: Jet): Expr => {
      // On stencils, a constraint's field is found with each level.
      if (!fields.includes(jet.field) && !solved.has(jet.field)) return atLevelOf(jet, writers[0](value));
      const base = baseOf(jet);
      if (hasWaves(base))
        throw new InputError(`${name} is given a value with a multiplier in it.`, "Give that value a name first.");
      return complex.length && !complex.includes(jet.field) ? call("re", takenAs(base, jet)) : takenAs(base, jet);
    };
    const atValue = (part: Expr): Expr =>
      throughNonlocal(part, (each) => mapJets(substitute(each, T, writers[i](time)), jetAtValue));
    return atValue(this.equations.part(name, i, order));
  }

  private constraintSolution(field: string, value: Expr): Sym {
    return entryOf(this.pending, value, () => valueAt(field, `solved$${this.pending.size + 1}`));
  }
}
