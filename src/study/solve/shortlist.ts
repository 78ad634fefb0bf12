/** Chooses a scheme by deriving only the few whose declarations promise the least work. No name plays a part. */

import { familyOf, type Outline, suits } from "../../analyze/cost/promise.ts";
import type { Demand } from "../../analyze/cost/work.ts";
import { type Feature, featuresOf } from "../../analyze/problem/features/features.ts";
import { asAnalyzed } from "../../derive/nonlocal/program.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { type Settings, shareSettings, withSettings } from "../../model/settings.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { timeBetween } from "../../numerics/stepping/solver.ts";
import { entryOf } from "../../symbolic/cache.ts";
import { attempt } from "../attempt.ts";
import { settled } from "../compile/pairing.ts";
import { host } from "../host.ts";
import { placed } from "../load/document.ts";
import { optionalNumber } from "../load/numbers.ts";
import { outlines, promiseOn } from "../load/outline.ts";
import { loadProblem, type Prepared, type ProblemInput, prepare, type SchemeInput } from "../load/prepare.ts";
import { type Appraisal, appraise, DOUBT } from "./appraisal.ts";
import { frontOf } from "./front.ts";
import { type CandidateOptions, readTolerance, scopedSettings, spanOf } from "./options.ts";
import { Sight } from "./sight.ts";

export interface Choice extends Appraisal {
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
const MAX_APPRAISED = 3;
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
  const placed = errors.filter((error) => error.source || error.path.length || count(error) === refusals.length);
  return placed.sort((a, b) => count(b) - count(a))[0];
}

/** A problem with its settings, which are `own`, and the features of its data. */
export async function posed(input: ProblemInput, options: CandidateOptions) {
  const [tol, until] = [readTolerance(options.tol), optionalNumber("until", options.until)];
  const set = scopedSettings(options);
  const { document, problem: declared } = await loadProblem(input);
  const own = Object.fromEntries(Object.entries(set).filter(([key]) => key.startsWith("problem.")));
  const shares = shareSettings(own, { scheme: [], problem: declared.parameters.map(({ symbol }) => symbol.name) });
  const parameters = withSettings(declared.parameters, shares.problem);
  const problem = placed(document, () => asAnalyzed({ ...declared, parameters }));
  const span = Math.abs(timeBetween(...spanOf(problem, until)));
  const features: Feature[] = placed(document, () => blaming("problem", () => featuresOf(problem, span, tol)));
  return { problem, span, tol, features, own };
}

export class Shortlist {
  private entries: Entry[] = [];
  readonly refusals: Refusal[] = [];
  private readonly setbacks = new Map<string | undefined, number>();
  private readonly appraisals = new Map<Demand, Map<Entry, Choice>>();

  private constructor(
    readonly problem: Problem,
    private readonly derive: (scheme: SchemeInput) => Promise<Prepared>,
    readonly sight: Sight,
    readonly demand: Demand,
    readonly set: Settings,
  ) {}

  static async of(input: ProblemInput, options: CandidateOptions): Promise<Shortlist> {
    const [stated, set] = [await settled("problem", input), scopedSettings(options)];
    const derive = (scheme: SchemeInput) => prepare(scheme, stated, set, { from: options.from });
    // Whoever names a scheme wants to hear what is wrong with it.
    const named: Entry[] = [];
    for (const input of options.schemes ?? []) named.push({ input, program: (await derive(input)).program });

    const { problem, span, tol, features, own } = await posed(stated, options);
    const front = await frontOf(stated, problem, { set: own, span, tol });
    const sight = new Sight(problem, features, front);
    const list = new Shortlist(
      problem,
      derive,
      sight,
      { tol, cells: sight.firstGrid, span, needs: front?.capturable ? "capturing" : undefined },
      set,
    );
    list.entries = options.schemes
      ? named
      : [...outlines()].map(([input, outline]) => ({ input, outline, family: attempt(() => familyOf(outline)) }));
    return list;
  }

  /** The number of schemes that are known to take the problem, or whose declarations suit it. */
  get size(): number {
    const suited = ({ outline, dropped }: Entry) => outline && !dropped && attempt(() => suits(outline, this.problem));
    return this.entries.filter((entry) => entry.program || suited(entry)).length;
  }

  /** Why there is no scheme to choose. */
  get refusal(): InputError {
    const unsound = [...(this.appraisals.get(this.demand)?.values() ?? [])].find(({ sound }) => !sound);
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
  appraised({ program, input }: Pick<Choice, "program" | "input">, demand: Demand, rough = true): Choice {
    return {
      ...appraise(
        program,
        { ...demand, limit: this.sight.limit(program.scheme.space, !program.startup?.length) },
        rough,
      ),
      input,
    };
  }

  /** The sound scheme that is likely to be fastest. */
  async best(demand = this.demand): Promise<Choice | undefined> {
    return (await this.leaders(1, demand))[0];
  }

  /** The first few sound schemes, the likely fastest first. */
  async leaders(count: number, demand = this.demand): Promise<Choice[]> {
    const known = entryOf(this.appraisals, demand, () => new Map());
    const promise = promiseOn(this.problem);
    const promised = (outline: Outline) =>
      promise(outline, { ...demand, limit: this.sight.limit(outline.space, !outline.time.start) });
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
        sound.length >= count - 1 + MAX_APPRAISED || last?.score <= WORTH_DERIVING * DOUBT ** shared * promiseOf(next);
      if (enough && next.outline) return leaders;
      const choice = await this.examine(next, demand);
      if (!choice) continue;
      known.set(next, choice);
      const excess = choice.score / DOUBT ** choice.doubts.length / promiseOf(next);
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
      return this.appraised({ input, program: entry.program }, demand, rough);
    } catch (error) {
      if (!(error instanceof InputError && entry.outline)) throw error;
      this.refusals.push({ name: String(input), error });
      this.drop(input);
      return undefined;
    }
  }

  private setBack(family: string | undefined, factor: number): void {
    if (family) this.setbacks.set(family, (this.setbacks.get(family) ?? 1) * factor);
  }
}
