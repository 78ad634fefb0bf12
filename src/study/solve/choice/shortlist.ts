/** Chooses a scheme by deriving only the few whose declarations promise the least work. No name plays a part. */

import { familyOf, type Outline, suits } from "../../../analyze/cost/promise.ts";
import type { Demand } from "../../../analyze/cost/work.ts";
import type { Problem } from "../../../model/problem/problem.ts";
import type { Settings } from "../../../model/settings.ts";
import { InputError } from "../../../numerics/errors.ts";
import { entryOf } from "../../../symbolic/cache.ts";
import { attempt } from "../../attempt.ts";
import { withCodeRun } from "../../compile/answers.ts";
import { host } from "../../host.ts";
import { optionalNumber } from "../../load/numbers.ts";
import { outlines, promiseOn } from "../../load/outline.ts";
import { posed, problemSettings, scopedSettings } from "../../load/posed.ts";
import { type Prepared, type ProblemInput, prepare, type SchemeInput } from "../../load/prepare.ts";
import { type CandidateOptions, readTolerance } from "../options.ts";
import { DataFeatures } from "./data-features.ts";
import { DOUBT_PENALTY, type Rating, rate } from "./rating.ts";
import { steepFrontOf } from "./steep-front.ts";

export interface Choice extends Rating {
  input: SchemeInput;
}

interface Entry {
  input: SchemeInput;
  /** A scheme that the user names has no outline, and is always analyzed. */
  outline?: Outline;
  family?: string;
  program?: Prepared["program"];
  dropped?: boolean;
}

/** The best of this many sound schemes is taken, whatever the others promise. */
const MAX_RATED = 3;
/** Another scheme is derived only if it promises to be this many times faster than the best so far. Promises run low. */
const WORTH_DERIVING = 3;
/** Each scheme that is refused, unsound or fails counts as this many times the work for the rest of its family. */
const SETBACK = 1e3;

interface Refusal {
  name: string;
  error: InputError;
}

/** The commonest error that lies in the problem or in an option, and not in a scheme's own file. */
function faultOfProblem(refusals: readonly Refusal[]): InputError | undefined {
  const files = host.catalogue("scheme");
  const errors = refusals.flatMap(({ name, error }) =>
    error.source?.startsWith(String(files.get(name))) ? [] : error,
  );
  const count = ({ message }: InputError) => errors.filter((error) => error.message === message).length;
  const located = errors.filter((error) => error.source || error.path.length || count(error) === refusals.length);
  return located.sort((a, b) => count(b) - count(a))[0];
}

export class Shortlist {
  readonly refusals: Refusal[] = [];
  /** By family, the factor by which its promises have proved too low. */
  private readonly setbacks = new Map<string | undefined, number>();
  private readonly ratings = new Map<string, Map<Entry, Choice>>();

  private constructor(
    readonly problem: Problem,
    readonly data: DataFeatures,
    readonly demand: Demand,
    readonly set: Settings,
    private readonly entries: readonly Entry[],
    private readonly derive: (scheme: SchemeInput) => Promise<Prepared>,
  ) {}

  static async of(input: ProblemInput, options: CandidateOptions): Promise<Shortlist> {
    const [stated, set] = [await withCodeRun("problem", input), scopedSettings(options.set, Boolean(options.schemes))];
    const derive = (scheme: SchemeInput) => prepare(scheme, stated, set, { from: options.from });
    // Whoever names a scheme wants to hear what is wrong with it.
    const named: Entry[] = [];
    for (const input of options.schemes ?? []) named.push({ input, program: (await derive(input)).program });

    const tol = readTolerance(options.tol);
    const { problem, span, features } = await posed(stated, set, tol, optionalNumber("until", options.until));
    const front = await steepFrontOf(stated, problem, { set: problemSettings(set), span, tol });
    const data = new DataFeatures(problem, features, front);
    const demand: Demand = { tol, cells: data.firstGrid, span, needs: front?.capturable ? "capturing" : undefined };
    const entries = options.schemes
      ? named
      : [...outlines()].map(([input, outline]) => ({ input, outline, family: attempt(() => familyOf(outline)) }));
    return new Shortlist(problem, data, demand, set, entries, derive);
  }

  /** The number of schemes that are known to take the problem, or whose declarations suit it. */
  get size(): number {
    const suited = ({ outline, dropped }: Entry) => outline && !dropped && attempt(() => suits(outline, this.problem));
    return this.entries.filter((entry) => entry.program || suited(entry)).length;
  }

  /** Why there is no scheme to choose. */
  get refusal(): InputError {
    const unsound = [...this.ratingsFor(this.demand).values()].find(({ sound }) => !sound);
    const fault = unsound ? undefined : faultOfProblem(this.refusals);
    const reason = unsound
      ? `no scheme is sound on this problem. For ${unsound.name}, ${unsound.flaw}.`
      : "no scheme of the catalogue takes this problem.";
    return (
      fault ?? new InputError(reason, "`list --for` gives the reason for each, and `new` starts a scheme of your own.")
    );
  }

  /** Takes a scheme out of the running. */
  drop(input: SchemeInput): void {
    for (const entry of this.entries.filter((each) => each.input === input)) {
      entry.dropped = true;
      this.setBack(entry.family, SETBACK);
    }
  }

  /** The analysis of a scheme for a demand, with the orders that the problem's data leave to it. */
  rated({ program, input }: Pick<Choice, "program" | "input">, demand: Demand, rough = true): Choice {
    const limit = this.data.orderLimit(program.scheme.space, !program.startup?.length);
    return { ...rate(program, { ...demand, limit }, rough), input };
  }

  /** The sound scheme that is likely to be fastest. */
  async best(demand = this.demand): Promise<Choice | undefined> {
    return (await this.leaders(1, demand))[0];
  }

  /**
   * The first few sound schemes, the likely fastest first. Schemes are derived in the order of the work that their
   * declarations promise, until the next promises too little gain over those that are rated.
   */
  async leaders(count: number, demand = this.demand): Promise<Choice[]> {
    const known = this.ratingsFor(demand);
    const promise = promiseOn(this.problem);
    const promised = (outline: Outline) =>
      promise(outline, { ...demand, limit: this.data.orderLimit(outline.space, !outline.time.start) });
    const promises = new Map(this.entries.map((entry) => [entry, entry.outline ? promised(entry.outline) : 0]));
    const promiseOf = (entry: Entry) => (promises.get(entry) ?? 0) * (this.setbacks.get(entry.family) ?? 1);
    for (;;) {
      // A mesh that adapts has a search of its own.
      const running = this.entries.filter(({ dropped, outline }) => !dropped && outline?.space.mesh !== "adaptive");
      const sound = running.flatMap((entry) => known.get(entry) ?? []).filter((each) => each.sound);
      const leaders = sound.sort((a, b) => a.score - b.score).slice(0, count);
      const last = leaders[count - 1];
      const waiting = running.filter((entry) => !known.has(entry));
      if (waiting.length === 0) return leaders;
      const next = waiting.reduce((a, b) => (promiseOf(b) < promiseOf(a) ? b : a));
      // A doubt that two schemes share is likely to be the problem's, and so to weigh on every other too.
      const shared = last?.doubts.filter((doubt) => sound[count > 1 ? 0 : 1]?.doubts.includes(doubt)).length;
      const enough =
        sound.length >= count - 1 + MAX_RATED ||
        last?.score <= WORTH_DERIVING * DOUBT_PENALTY ** shared * promiseOf(next);
      if (enough && next.outline) return leaders;
      const choice = await this.examine(next, demand);
      if (!choice) continue;
      known.set(next, choice);
      const excess = choice.score / DOUBT_PENALTY ** choice.doubts.length / promiseOf(next);
      this.setBack(next.family, choice.sound ? Math.max(excess, 1) : SETBACK);
    }
  }

  /** Derives and analyzes every scheme, and gives those that take the problem. */
  async all(): Promise<Choice[]> {
    const choices: Choice[] = [];
    for (const entry of this.entries) {
      const choice = await this.examine(entry, this.demand, false);
      if (choice) choices.push(choice);
    }
    const fault = choices.length ? undefined : faultOfProblem(this.refusals);
    if (fault) throw fault;
    return choices;
  }

  /** A scheme that refuses the problem is dropped. */
  private async examine(entry: Entry, demand: Demand, rough = true): Promise<Choice | undefined> {
    const { input } = entry;
    try {
      entry.program ??= (await this.derive(input)).program;
      return this.rated({ input, program: entry.program }, demand, rough);
    } catch (error) {
      if (!(error instanceof InputError && entry.outline)) throw error;
      this.refusals.push({ name: String(input), error });
      this.drop(input);
      return undefined;
    }
  }

  private ratingsFor(demand: Demand): Map<Entry, Choice> {
    return entryOf(this.ratings, JSON.stringify(demand), () => new Map());
  }

  private setBack(family: string | undefined, factor: number): void {
    if (family) this.setbacks.set(family, (this.setbacks.get(family) ?? 1) * factor);
  }
}
