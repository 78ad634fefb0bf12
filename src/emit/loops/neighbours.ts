/** The pass that finds once what neighbouring nodes have in common: the flux through a face, and any costly part. */
import { hasJets, jetOf, jetsIn, shiftInSpace, shiftOf } from "../../model/jets.ts";
import { entryOf } from "../../symbolic/cache.ts";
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
import { mapChildren, memoized } from "../../symbolic/traverse.ts";
import { costInJets, isTest } from "./cost.ts";
import { dominatorsOf } from "./dominators.ts";
import { storedFluxes } from "./fluxes.ts";
import {
  anchored,
  greatest,
  HERE,
  least,
  minusShift,
  plusShift,
  readsArrays,
  type Shift,
  spansNodes,
} from "./shifts.ts";

/** A loop that stores some values, each in the array of its number. It reaches `from` and `to` beyond the kernel's nodes. */
export interface Fill {
  title: string;
  arrays: number[];
  values: Expr[];
  from: Shift;
  to: Shift;
}

export interface Budget {
  maxArrays: number;
  minCost: number;
  /** Whether a part may span several nodes. */
  spanning: boolean;
}

const IN_COMMON = "What neighbours have in common";

/** e without the factors that hold no jet. */
const coreOf = (e: Expr) => product(factorsOf(e).filter(hasJets));
const fieldsIn = (e: Expr) => [...new Set(jetsIn(e).map(({ field }) => field))].join(", ");

/**
 * The shortest sum of multiples of a part's field that stands beside the part, as a cell's average does beside the change
 * to its face. Stored with the part, it cancels wherever the part is read.
 */
function linearPartBeside(part: Expr, values: readonly Expr[]): Expr {
  const found: Expr[] = [];
  const visit = memoized<void>((e, recurse) => {
    const multiple = termsOf(e).find((term) => div(term, part).kind === "num");
    const linear = termsOf(e).filter(
      (term) => String(factorsOf(term).map((each) => jetOf(each)?.field)) === fieldsIn(part),
    );
    if (multiple) found.push(mul(div(part, multiple), sum(linear)));
    for (const child of childrenOf(e)) if (child !== multiple) recurse(child);
  });
  values.forEach(visit);
  return found.sort((a, b) => termsOf(a).length - termsOf(b).length)[0] ?? ZERO;
}

/** Whether a loop for the `stored` values, which runs `further` than the kernel, stays within the nodes that `values` reach. */
function staysWithin(values: readonly Expr[], stored: readonly Expr[], further: Shift): boolean {
  const [reached, read] = [values, stored].map((all) => [HERE, ...all.flatMap((e) => jetsIn(e).map(shiftOf))]);
  const spareBefore = minusShift(least(read), least(reached));
  const spareAfter = minusShift(greatest(reached), plusShift(greatest(read), further));
  return [...spareBefore, ...spareAfter].every((by) => by >= 0);
}

export class Neighbours {
  /** In the order in which they must run. */
  readonly fills: Fill[] = [];
  private count = 0;

  /** `read` gives what stands for an entry of an array, at a shift from the node. */
  constructor(
    private readonly budget: Budget,
    private readonly read: (array: number, shift: Shift) => Expr,
  ) {}

  /** The values in the entries of arrays, for their fluxes and then for their other parts. */
  share(values: readonly Expr[]): Expr[] {
    const withFluxes = storedFluxes(values, (flux, back) => {
      const array = this.store("The flux through each face", flux, back, HERE);
      return (shift) => this.read(array, shift);
    });
    return this.parts(withFluxes, HERE, HERE);
  }

  /** Shares the parts of what has been stored so far, in loops that run ahead of those. */
  shareWithin(): void {
    const outer = this.fills.splice(0);
    const shortened = outer.map((fill) => ({ ...fill, values: this.parts(fill.values, fill.from, fill.to) }));
    this.fills.push(...shortened);
  }

  /** Stores the parts that save most, of those that several nodes need. */
  private parts(values: readonly Expr[], from: Shift, to: Shift): Expr[] {
    const { maxArrays, minCost, spanning } = this.budget;
    const mayShare = (e: Expr) =>
      !isTest(e) && costInJets(coreOf(e)) >= minCost && !readsArrays(coreOf(e)) && (spanning || !spansNodes(e));
    const seen = new Map<Expr, Map<string, Shift>>();
    const note = memoized<void>((e, recurse) => {
      if (costInJets(e) < minCost) return;
      const { shape, shift } = anchored(coreOf(e));
      if (mayShare(e)) entryOf(seen, shape, () => new Map()).set(String(shift), shift);
      childrenOf(e).forEach(recurse);
    });
    values.forEach(note);
    /** Visits the largest parts that are seen at several shifts. */
    const rewrite = (visit: (shape: Expr, shift: Shift) => Expr | undefined) =>
      values.map(
        memoized<Expr>((e, recurse) => {
          if (costInJets(e) < minCost) return e;
          const { shape, shift } = anchored(coreOf(e));
          if (!mayShare(e) || seen.get(shape)?.size === 1) return mapChildren(e, recurse);
          const entry = visit(shape, shift);
          return entry ? mul(div(e, coreOf(e)), entry) : e;
        }),
      );
    const largest = new Set<Expr>();
    rewrite((shape) => void largest.add(shape));
    const shiftsOf = (shape: Expr) => [...(seen.get(shape)?.values() ?? [])];
    const inDominators = spanning && this.dominators(values, largest, shiftsOf, from, to);
    if (inDominators) return inDominators;
    const saving = (shape: Expr) => costInJets(shape) * (shiftsOf(shape).length - 1);
    const chosen = [...largest].sort((a, b) => saving(b) - saving(a)).slice(0, maxArrays);
    const stored = new Map(
      chosen.map((shape) => {
        const [first, last] = [least(shiftsOf(shape)), greatest(shiftsOf(shape))];
        // A part is stored amid the nodes that need it, so that no index leaves the array.
        const middle = first.map((by, axis) => (by + last[axis]) >> 1);
        const [start, end] = [plusShift(from, minusShift(first, middle)), plusShift(to, minusShift(last, middle))];
        return [shape, { array: this.store(IN_COMMON, shiftInSpace(shape, middle), start, end), middle }];
      }),
    );
    return rewrite((shape, shift) => {
      const found = stored.get(shape);
      return found && this.read(found.array, minusShift(shift, found.middle));
    });
  }

  /**
   * The nonlinear weights of a cell serve only the values at its two faces, which dominate them. Where the shared parts
   * have fewer dominators than there are parts, those are stored in their place, by one loop that finds each part once.
   */
  private dominators(
    values: readonly Expr[],
    shapes: ReadonlySet<Expr>,
    shiftsOf: (shape: Expr) => Shift[],
    from: Shift,
    to: Shift,
  ): Expr[] | undefined {
    // A part's lead is how far it lies ahead of the first use of its shape.
    const leadOf = (part: Expr) => minusShift(anchored(part).shift, least(shiftsOf(anchored(part).shape)));
    const groupOf = (e: Expr) =>
      hasJets(e) && shapes.has(anchored(e).shape) ? `${leadOf(e)} ${fieldsIn(e)}` : undefined;
    const leads = new Map<Expr, Shift>();
    for (const { parts, dominator } of dominatorsOf(values, coreOf, groupOf)) {
      const lead = leadOf(parts[0]);
      if (!dominator || isTest(dominator) || readsArrays(dominator)) return undefined;
      if (String(leads.get(dominator) ?? lead) !== String(lead)) return undefined;
      leads.set(dominator, lead);
    }
    if (leads.size === 0 || leads.size >= shapes.size) return undefined;
    const found = [...leads].map(([dominator, lead]) => {
      const beside = linearPartBeside(dominator, values);
      return { dominator, lead, beside, stored: shiftInSpace(add(dominator, beside), minusShift(HERE, lead)) };
    });
    const further = greatest([...leads.values()]);
    const all = found.map(({ stored }) => stored);
    if (!staysWithin(values, all, further)) return undefined;
    // Each field has a loop of its own, since a processor overlaps the divisions of short trips only.
    const entries = new Map(
      found.map(({ dominator, lead, beside, stored }) => {
        const array = this.store(`${IN_COMMON} of ${fieldsIn(dominator)}`, stored, from, plusShift(to, further));
        return [dominator, sub(this.read(array, lead), beside)];
      }),
    );
    return values.map(
      memoized<Expr>((e, recurse) => {
        const entry = entries.get(coreOf(e));
        return entry ? mul(div(e, coreOf(e)), entry) : mapChildren(e, recurse);
      }),
    );
  }

  /** Adds a value to the loop with this title and reach, and returns the number of its array. */
  private store(title: string, value: Expr, from: Shift, to: Shift): number {
    const known = this.fills.find((fill) => String([fill.title, fill.from, fill.to]) === String([title, from, to]));
    const fill = known ?? { title, arrays: [], values: [], from, to };
    if (!known) this.fills.push(fill);
    fill.values.push(value);
    fill.arrays.push(this.count);
    return this.count++;
  }
}
