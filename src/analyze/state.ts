/** Numbers for the symbols of a system: its parameters, and its fields as they are at the start. */
import type { DiscreteSystem } from "../derive/system.ts";
import { H, type Jet, jetOf, T, totalDerivative, X } from "../model/jets.ts";
import { type Parameter, parameterValues } from "../model/parameters.ts";
import { evaluate, evaluator, type Values } from "../symbolic/evaluate.ts";
import { type Expr, ZERO } from "../symbolic/expr.ts";
import { mapSymbols, memoized } from "../symbolic/traverse.ts";

const SAMPLES = 96;

/** Puts the exact value of each parameter in its place. */
export const atValues = (e: Expr, parameters: readonly Parameter[]): Expr =>
  mapSymbols(e, (symbol) => {
    const found = parameters.find((parameter) => parameter.symbol === symbol);
    return found && atValues(found.value, parameters);
  });

/** What e would be if none of its terms cancelled, which is the scale of its round-off. */
export function magnitude(e: Expr, values: Values): number {
  const value = evaluator(values);
  return memoized<number>((node, size) => {
    if (node.kind === "sum") return node.terms.reduce((total, term) => total + size(term), 0);
    if (node.kind === "product")
      return node.factors.reduce((total, f) => total * size(f), Math.abs(node.coefficient.valueOf()));
    return Math.abs(value(node));
  })(e);
}

export class State {
  readonly parameters: Values;
  readonly left: number;
  readonly right: number;
  readonly start: number;
  readonly end: number;
  private readonly derivatives = new Map<string, Expr>();

  constructor(readonly system: DiscreteSystem) {
    const { problem, scheme } = system;
    this.parameters = parameterValues([...problem.parameters, ...scheme.parameters], () => undefined);
    [this.left, this.right, this.start, this.end] = [...problem.domain, ...problem.time].map((e) =>
      evaluate(e, this.parameters),
    );
  }

  /** Evenly spaced points of the domain, both ends among them. */
  get points(): number[] {
    return Array.from({ length: SAMPLES + 1 }, (_, i) => this.left + ((this.right - this.left) * i) / SAMPLES);
  }

  /** At a point and time, with no fields. */
  data(x: number, t = this.start): Values {
    return (symbol) => (symbol === X ? x : symbol === T ? t : this.parameters(symbol));
  }

  /** With every level at the initial data. A time derivative that they do not give is taken as zero. */
  at(x: number, h = Number.NaN): Values {
    const data = this.data(x);
    const value = evaluator(data);
    return (symbol) => {
      const jet = jetOf(symbol);
      return jet ? value(this.initial(jet)) : symbol === H ? h : data(symbol);
    };
  }

  private initial({ field, x, t }: Jet): Expr {
    const { form, problem } = this.system;
    const key = `${field} ${x} ${t}`;
    const given = t
      ? problem.initial.get(`${field}_${"t".repeat(t)}`)
      : form.fields.find(({ name }) => name === field)?.initial;
    const derivative = this.derivatives.get(key) ?? totalDerivative(given ?? ZERO, "x", x);
    this.derivatives.set(key, derivative);
    return derivative;
  }
}
