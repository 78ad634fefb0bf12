/** What `solve` must know to adapt the mesh, as plain data for the cache: whether that pays, and which scheme does it. */

import { detailOf } from "../../../analyze/problem/features/detail.ts";
import { highestOrders } from "../../../model/problem/problem.ts";
import { InputError } from "../../../numerics/errors.ts";
import type { Candidate } from "../../../report/data/results/solution.ts";
import type { Compiled } from "../../compile/compiled.ts";
import { optionalNumber } from "../../load/numbers.ts";
import { suitedSchemes } from "../../load/outline.ts";
import { posed, problemSettings, scopedSettings, spanOf } from "../../load/posed.ts";
import { adapting, type ProblemInput, prepare, type SchemeInput, withScheme } from "../../load/prepare.ts";
import { checkHistory } from "../../options.ts";
import { readTolerance, type SolveOptions } from "../options.ts";
import { Shortlist } from "./shortlist.ts";

/** An adaptive mesh is "asked" for, or is tried "first", or "later" if equal cells prove costly, or "never". */
export type WhenToAdapt = "asked" | "first" | "later" | "never";

export interface AdaptiveScheme extends Pick<Candidate, "name" | "description" | "order"> {
  input: SchemeInput;
  /** The number of schemes that were to choose from. */
  among: number;
  compiled: Compiled;
  /** Of the splines. */
  degree: number;
  doubts: string[];
  growthRate: number;
  tol: number;
  span: [start: number, end: number];
  steep?: string;
}

/** The equal cells, of a scheme of order 4, from which on an adaptive mesh is faster. */
const MANY_CELLS = 500;
/** A feature that has its `count` of intervals is resolved to about this error. */
const RESOLVED = 0.01;
/** Data are local if an uneven mesh resolves them with this share of the equal cells. */
const LOCAL = 0.25;

export async function whenToAdapt(input: ProblemInput, options: SolveOptions): Promise<WhenToAdapt> {
  const { adapt, schemes } = options;
  const [tol, until] = [readTolerance(options.tol), optionalNumber("until", options.until)];
  const { problem, span, features } = await posed(input, scopedSettings(options.set, Boolean(schemes)), tol, until);
  const refuse = (reason: string, remedy: string) => new InputError(reason, remedy, ["adapt"]);
  for (const scheme of schemes ?? []) {
    const name = await withScheme(scheme, {}, ({ name, space }) => space.mesh === "adaptive" && name);
    if (name && adapt === false) throw refuse(`${name} declares an adaptive mesh.`, "Name another scheme.");
    if (name) return "asked";
  }
  if (adapt && problem.domain.length > 1) throw refuse("a mesh adapts in one dimension only.", "Leave this out.");
  if (adapt) return "asked";
  // Diffusion damps what each transfer disturbs, and waves carry it along.
  const { time, space } = highestOrders(problem);
  const diffuses = time === 1 && space % 2 === 0 && space > 0 && !problem.complex.length && !problem.steady;
  if (adapt === false || schemes || problem.domain.length > 1 || !diffuses) return "never";
  const inSpace = features.filter(({ axis, role }) => axis === 0 && role !== "condition");
  const count = Math.max(0, ...inSpace.map((feature) => feature.count));
  if (!inSpace.every(({ resolves }) => resolves) || count * (RESOLVED / tol) ** (1 / 4) < MANY_CELLS) return "later";
  const { initial, lasting } = detailOf(problem, span, features);
  const cells = [...initial.zones, ...lasting.zones].reduce((sum, [from, to, width]) => sum + (to - from) / width, 0);
  return cells < LOCAL * count ? "first" : "later";
}

/** The first sound scheme that adapts its mesh; or else why there is none. */
export async function adaptiveSchemeFor(input: ProblemInput, options: SolveOptions): Promise<AdaptiveScheme | string> {
  const shortlist = await Shortlist.of(input, { ...options, schemes: undefined, set: problemSettings(options.set) });
  const { problem, data, demand } = shortlist;
  checkHistory(options, Boolean(problem.steady), problem.probes.size > 0);
  if (data.front?.discontinuous) return `${data.front.cause}, and no mesh resolves a jump that stays one`;
  if (problem.steady) return "it follows steps in time, and this problem is steady";
  if (problem.source) return "the start is the result of another problem, on equal cells";
  const inputs = options.schemes ?? suitedSchemes(problem, ({ space }) => space.mesh === "adaptive");
  const set = scopedSettings(options.set, Boolean(options.schemes));
  let reason: string | undefined;
  for (const scheme of inputs) {
    try {
      const prepared = await prepare(scheme, input, set, { change: adapting });
      const { program } = prepared;
      const choice = shortlist.rated({ program, input: scheme }, demand);
      const flaw = choice.pacing === "tolerance" ? choice.flaw : "no tolerance can choose its steps";
      if (flaw) throw new InputError(`for ${choice.name}, ${flaw}.`, "Name another scheme.", ["adapt"]);
      const { name, description, order, doubts, growthRate } = choice;
      return {
        ...{ name, description, order, doubts, growthRate, input: scheme, among: inputs.length },
        compiled: (await import("../../compile/source.ts")).compiledOf(prepared),
        degree: program.scheme.space.basis?.bspline ?? 0,
        tol: demand.tol,
        span: spanOf(problem, optionalNumber("until", options.until)),
        steep: data.front?.cause,
      };
    } catch (error) {
      // Whoever names a scheme wants to hear what is wrong with it.
      if (!(error instanceof InputError) || options.schemes) throw error;
      reason ??= error.reason.replace(/\.$/, "");
    }
  }
  return reason ?? "no scheme of the catalogue has one for this kind of problem";
}
