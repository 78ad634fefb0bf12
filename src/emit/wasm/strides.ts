/** An index as a constant, a base and a stride, so that a loop finds each address by one addition. */
import { truncated } from "../nests/integers.ts";
import { apply, type Expression, every, isRead, number, read, refuse, same, type Variable } from "../nests/tree.ts";

/** A whole number times some factors, each by its place among the atoms. */
interface Term {
  times: number;
  factors: number[];
}

/** index = constant + base + stride * counter. Equal bases and strides are the same expression. */
export interface Linear {
  constant: number;
  base: Expression;
  stride: Expression;
}

export class Strides {
  /** The counter is the first. */
  private readonly atoms: Expression[];

  constructor(private readonly counter: Variable) {
    this.atoms = [read(counter)];
  }

  /** Nothing in the index but the counter may change within the loop. */
  linear(index: Expression): Linear {
    const terms = new Map<string, Term>();
    for (const { times, factors } of this.terms(index)) {
      const key = String(factors.sort((a, b) => a - b));
      terms.set(key, { times: times + (terms.get(key)?.times ?? 0), factors });
    }
    const all = [...terms.keys()]
      .sort()
      .flatMap((key) => terms.get(key) ?? [])
      .filter(({ times }) => times);
    if (all.some(({ factors }) => factors[1] === 0)) refuse("an index that is not linear");
    return {
      constant: terms.get("")?.times ?? 0,
      base: this.sum(all.filter(({ factors }) => factors[0] > 0)),
      stride: this.sum(
        all.flatMap(({ times, factors: [first, ...factors] }) => (first === 0 ? [{ times, factors }] : [])),
      ),
    };
  }

  private sum(terms: Term[]): Expression {
    const products = terms.map(({ times, factors }) =>
      factors.reduce((e, k) => apply("*", e, this.atoms[k]), number(times)),
    );
    return products.length ? products.reduce((a, b) => apply("+", a, b)) : number(0);
  }

  private terms(e: Expression): Term[] {
    if (e.kind === "number") return [{ times: e.value, factors: [] }];
    const inner = truncated(e);
    if (inner && this.counts(inner)) return this.terms(inner);
    if (e.kind === "apply" && /^([-+*]|negate)$/.test(e.operator)) {
      const [a, b = []] = e.operands.map((each) => this.terms(each));
      const negated = (terms: Term[]) => terms.map(({ times, factors }) => ({ times: -times, factors }));
      if (e.operator === "*")
        return a.flatMap((p) => b.map((q) => ({ times: p.times * q.times, factors: [...p.factors, ...q.factors] })));
      return e.operator === "negate" ? negated(a) : [...a, ...(e.operator === "-" ? negated(b) : b)];
    }
    if (this.counts(e) && !isRead(e, this.counter)) refuse("an index that is not linear");
    const known = this.atoms.findIndex((atom) => same(atom, e));
    return [{ times: 1, factors: [known < 0 ? this.atoms.push(e) - 1 : known] }];
  }

  private counts(e: Expression): boolean {
    return every("variable", [e]).some(({ variable }) => variable === this.counter);
  }
}
