/** The pass that finds once what neighbouring nodes have in common: the flux through a face, and any costly part. */
import { AXES, hasJets, isCoordinate, isJet, jetOf, jetsIn, shiftInSpace, shiftOf } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { expand } from "../../symbolic/expand.ts";
import {
  add,
  childrenOf,
  div,
  type Expr,
  factorsOf,
  mul,
  product,
  sub,
  sum,
  termsOf,
  ZERO,
} from "../../symbolic/expr.ts";
import { TESTS } from "../../symbolic/functions.ts";
import { dependsOn, mapChildren, memoized } from "../../symbolic/traverse.ts";
import { funnelsOf } from "./funnels.ts";
import { COST_OF_CALL, costAtPoint } from "./tables.ts";

type Shift = readonly number[];

/** A loop that stores some values, each in the array of its place. It reaches `from` and `to` beyond the kernel's nodes. */
export interface Fill {
  title: string;
  places: number[];
  values: Expr[];
  from: Shift;
  to: Shift;
}

/** The `most` arrays for parts, the `least` cost of a part, and whether one may span several nodes. */
export interface Budget {
  most: number;
  least: number;
  spanning: boolean;
}

const HERE: Shift = AXES.map(() => 0);
const IN_COMMON = "What neighbours have in common";
const cost = costAtPoint((symbol) => (isJet(symbol) ? 1 : undefined));
const isTest = (e: Expr) => e.kind === "call" && TESTS.has(e.name);
/** An entry of an array is a plain symbol, which a shift would leave where it is. */
const readsArrays = (e: Expr) => dependsOn(e, ({ scope }) => scope === "code");
/** A term without its constant factors. */
const moving = (term: Expr) =>
  product(factorsOf(term).filter((each) => dependsOn(each, (symbol) => isJet(symbol) || isCoordinate(symbol))));
const coreOf = (e: Expr) => product(factorsOf(e).filter(hasJets));
const bound = (shifts: readonly Shift[], pick: typeof Math.min) =>
  AXES.map((_, axis) => pick(...shifts.map((shift) => shift[axis])));
const less = (a: Shift, b: Shift) => a.map((by, axis) => by - b[axis]);

/** e as a shift of the expression whose first jet along each axis lies at the node. Shifts of one another share that. */
const anchored = memoized((e) => {
  const shift = bound(jetsIn(e).map(shiftOf), Math.min);
  return { shape: shiftInSpace(e, less(HERE, shift)), shift };
});

const fieldsIn = (e: Expr) => [...new Set(jetsIn(e).map(({ field }) => field))].join(", ");
const spans = (e: Expr) => new Set(jetsIn(e).map((jet) => String(shiftOf(jet)))).size > 1;

/** Terms that are shifts of one shape along one axis, with weights that add up to 0, are F[j] - F[j-1]. This finds F. */
function fluxOf(shape: Expr, terms: readonly Expr[]): { axis: number; flux: Expr } | undefined {
  const shifts = terms.map((term) => anchored(moving(term)).shift);
  const [from, to] = [bound(shifts, Math.min), bound(shifts, Math.max)];
  const [axis, ...others] = AXES.flatMap((_, k) => (from[k] < to[k] ? k : []));
  const weightFrom = (first: number) =>
    expand(sum(terms.filter((_, k) => shifts[k][axis] >= first).map((term) => div(term, moving(term)))));
  if (axis === undefined || others.length || weightFrom(from[axis]) !== ZERO) return undefined;
  const offsets = Array.from({ length: to[axis] - from[axis] }, (_, k) => to[axis] - k);
  return { axis, flux: sum(offsets.map((by) => mul(weightFrom(by), shiftInSpace(shape, from.with(axis, by))))) };
}

/**
 * The shortest sum of multiples of its own field that stands beside a part, as a cell's average does beside the change to its
 * face. Stored with the part, it cancels wherever the part is read.
 */
function linearPartBeside(part: Expr, values: readonly Expr[]): Expr {
  const found: Expr[] = [];
  const visit = memoized<void>((e, recurse) => {
    const own = termsOf(e).find((term) => div(term, part).kind === "num");
    const linear = termsOf(e).filter(
      (term) => String(factorsOf(term).map((each) => jetOf(each)?.field)) === fieldsIn(part),
    );
    if (own) found.push(mul(div(part, own), sum(linear)));
    for (const child of childrenOf(e)) if (child !== own) recurse(child);
  });
  values.forEach(visit);
  return found.sort((a, b) => termsOf(a).length - termsOf(b).length)[0] ?? ZERO;
}

export class Neighbours {
  /** In the order in which they must run. */
  readonly fills: Fill[] = [];
  private count = 0;

  /** `read` gives what stands for an entry of the array at some place. */
  constructor(
    private readonly budget: Budget,
    private readonly read: (place: number, shift: Shift) => Expr,
  ) {}

  /** Stores each costly flux that a sum takes the difference of, if it spans several nodes. */
  fluxes(values: readonly Expr[]): Expr[] {
    const rewrite = memoized<Expr>((e, recurse) => {
      if (cost(e) < 2 * COST_OF_CALL || isTest(e)) return e;
      if (e.kind !== "sum") return mapChildren(e, recurse);
      const alike = new Map<Expr, Expr[]>();
      for (const term of e.terms.filter((each) => hasJets(each) && !readsArrays(each)))
        entryOf(alike, anchored(moving(term)).shape, () => []).push(term);
      const found = [...alike].map(([shape, terms]) => ({ shape, terms, ...fluxOf(shape, terms) }));
      const differences = AXES.flatMap((_, axis) => {
        const own = found.filter((each) => each.axis === axis);
        const flux = sum(own.map((each) => each.flux ?? ZERO));
        if (cost(flux) < COST_OF_CALL || !own.some(({ shape }) => spans(shape))) return [];
        const back = HERE.with(axis, -1);
        const place = this.store("The flux through each face", flux, back, HERE);
        return [
          { terms: own.flatMap(({ terms }) => terms), value: sub(this.read(place, HERE), this.read(place, back)) },
        ];
      });
      const rest = e.terms.filter((term) => !differences.some(({ terms }) => terms.includes(term)));
      return add(...differences.map(({ value }) => value), ...rest.map(recurse));
    });
    return values.map(rewrite);
  }

  /** Stores the parts that save most, of those that several nodes need. */
  parts(values: readonly Expr[], { from = HERE, to = HERE }: Partial<Fill> = {}): Expr[] {
    const { most, least, spanning } = this.budget;
    const mayShare = (e: Expr) =>
      !isTest(e) && cost(coreOf(e)) >= least && !readsArrays(coreOf(e)) && (spanning || !spans(e));
    const seen = new Map<Expr, Map<string, Shift>>();
    const note = memoized<void>((e, recurse) => {
      if (cost(e) < least) return;
      const { shape, shift } = anchored(coreOf(e));
      if (mayShare(e)) entryOf(seen, shape, () => new Map()).set(String(shift), shift);
      childrenOf(e).forEach(recurse);
    });
    values.forEach(note);
    /** Visits the largest parts that are seen at several shifts. */
    const rewrite = (visit: (shape: Expr, shift: Shift) => Expr | undefined) =>
      values.map(
        memoized<Expr>((e, recurse) => {
          if (cost(e) < least) return e;
          const { shape, shift } = anchored(coreOf(e));
          if (!mayShare(e) || seen.get(shape)?.size === 1) return mapChildren(e, recurse);
          const entry = visit(shape, shift);
          return entry ? mul(div(e, coreOf(e)), entry) : e;
        }),
      );
    const largest = new Set<Expr>();
    rewrite((shape) => void largest.add(shape));
    const shiftsOf = (shape: Expr) => [...(seen.get(shape)?.values() ?? [])];
    const whole = spanning && this.funnelled(values, largest, shiftsOf, from, to);
    if (whole) return whole;
    const saving = (shape: Expr) => cost(shape) * (shiftsOf(shape).length - 1);
    const chosen = [...largest].sort((a, b) => saving(b) - saving(a)).slice(0, most);
    const stored = new Map(
      chosen.map((shape) => {
        const [first, last] = [bound(shiftsOf(shape), Math.min), bound(shiftsOf(shape), Math.max)];
        // A part is stored amid the nodes that need it, so that no index leaves the array.
        const middle = first.map((by, axis) => (by + last[axis]) >> 1);
        const reach = [less(first, less(middle, from)), less(last, less(middle, to))] as const;
        const place = this.store(IN_COMMON, shiftInSpace(shape, middle), ...reach);
        return [shape, { place, middle }];
      }),
    );
    return rewrite((shape, shift) => {
      const found = stored.get(shape);
      return found && this.read(found.place, less(shift, found.middle));
    });
  }

  /** Shares the parts of what has been stored so far, in loops that run ahead of those. */
  shareWithin(): void {
    const outer = this.fills.splice(0);
    const shortened = outer.map((fill) => ({ ...fill, values: this.parts(fill.values, fill) }));
    this.fills.push(...shortened);
  }

  /**
   * The weights of a cell serve only the values at its two faces. Where shared parts lead only to fewer values like
   * that, those are stored in their place, by one loop that finds each part once.
   */
  private funnelled(
    values: readonly Expr[],
    shapes: ReadonlySet<Expr>,
    shiftsOf: (shape: Expr) => Shift[],
    from: Shift,
    to: Shift,
  ): Expr[] | undefined {
    // A part's lead is how far it lies ahead of the first use of its shape.
    const leadOf = (part: Expr) => less(anchored(part).shift, bound(shiftsOf(anchored(part).shape), Math.min));
    const groupOf = (e: Expr) =>
      hasJets(e) && shapes.has(anchored(e).shape) ? `${leadOf(e)} ${fieldsIn(e)}` : undefined;
    const leads = new Map<Expr, Shift>();
    for (const { parts, funnel } of funnelsOf(values, coreOf, groupOf)) {
      const lead = leadOf(parts[0]);
      if (!funnel || isTest(funnel) || readsArrays(funnel) || String(leads.get(funnel) ?? lead) !== String(lead))
        return undefined;
      leads.set(funnel, lead);
    }
    if (leads.size === 0 || leads.size >= shapes.size) return undefined;
    const beside = new Map([...leads.keys()].map((funnel) => [funnel, linearPartBeside(funnel, values)]));
    const back = [...leads].map(([funnel, lead]) =>
      shiftInSpace(add(funnel, beside.get(funnel) ?? 0), less(HERE, lead)),
    );
    const furthest = bound([...leads.values()], Math.max);
    // The loop must read no node, and store at none, that the values do not reach.
    const [reached, read] = [values, back].map((all) => [HERE, ...all.flatMap((e) => jetsIn(e).map(shiftOf))]);
    const spare = [
      less(bound(read, Math.min), bound(reached, Math.min)),
      less(less(bound(reached, Math.max), furthest), bound(read, Math.max)),
    ];
    if (spare.flat().some((by) => by < 0)) return undefined;
    const end = less(to, less(HERE, furthest));
    // Each field has a loop of its own, since a processor overlaps the divisions of short trips only.
    const entries = new Map(
      [...leads].map(([funnel, lead], k) => [
        funnel,
        sub(
          this.read(this.store(`${IN_COMMON} of ${fieldsIn(funnel)}`, back[k], from, end), lead),
          beside.get(funnel) ?? 0,
        ),
      ]),
    );
    return values.map(
      memoized<Expr>((e, recurse) => {
        const entry = entries.get(coreOf(e));
        return entry ? mul(div(e, coreOf(e)), entry) : mapChildren(e, recurse);
      }),
    );
  }

  private store(title: string, value: Expr, from: Shift, to: Shift): number {
    const known = this.fills.find((fill) => String([fill.title, fill.from, fill.to]) === String([title, from, to]));
    const fill = known ?? { title, places: [], values: [], from, to };
    if (!known) this.fills.push(fill);
    fill.values.push(value);
    fill.places.push(this.count);
    return this.count++;
  }
}
