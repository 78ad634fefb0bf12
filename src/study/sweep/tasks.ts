/** Turns the points of a sweep into tasks. A scheme is compiled once for each of its forms, whatever the numbers. */

import { parameterValues } from "../../model/parameters.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { numberOf, type Settings, shareSettings } from "../../model/settings.ts";
import { type Plan, type Point, stepFor } from "../../model/sweep.ts";
import { InputError, within } from "../../numerics/errors.ts";
import { evaluate } from "../../symbolic/evaluate.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { attempt } from "../attempt.ts";
import { type BackendOptions, moduleOf, moduleOn } from "../compile/backend.ts";
import type { Compiled } from "../compile/compiled.ts";
import { Pairing } from "../compile/pairing.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { execute } from "../run/execute.ts";
import type { Task } from "./outcome.ts";

export interface Inputs {
  /** By the names that the plan has for them. */
  schemes: ReadonlyMap<string, SchemeInput>;
  problem: ProblemInput;
  stated: Problem;
}

const pick = ({ set }: Point, names: readonly string[]): Settings =>
  Object.fromEntries(names.map((name) => [name, set[name]]));

/** Sorts settings into those of a module's scheme and those of its problem, and refuses any other. */
function sharesOf({ code }: Compiled, set: Settings) {
  const { about } = moduleOf(code);
  return shareSettings(set, { scheme: about.schemeParameters, problem: about.parameters });
}

export class Tasks {
  readonly modules: Compiled[] = [];
  /** What is doubtful about a scheme whatever the grid. */
  readonly warnings = new Set<string>();
  /** By scheme and deriving settings, the place among `modules`. */
  private readonly places = new Map<string, number>();
  /** For each scheme, the parameters that its derivation takes. The rest are arguments of its solver. */
  private readonly deriving = new Map<string, string[]>();

  constructor(
    private readonly plan: Plan,
    private readonly inputs: Inputs,
    private readonly options: Pick<BackendOptions, "backend"> & { analyze?: boolean; from?: string },
  ) {}

  /** Each run gets one thread, since the pool already uses every core. */
  private get backend(): BackendOptions {
    return { backend: this.options.backend, threads: 1 };
  }

  /** Whatever would make every run of a scheme fail is refused here, before the first. */
  async compile(points: readonly Point[]): Promise<void> {
    for (const point of points) {
      if (!this.deriving.has(point.scheme)) await this.prepareScheme(point);
      await this.placeOf(point, this.deriving.get(point.scheme) as string[]);
    }
  }

  taskFor(point: Point): Task {
    const { scheme, cells, tol, cfl, until, set } = point;
    const deriving = this.deriving.get(scheme) as string[];
    const compiled = this.places.get(JSON.stringify([scheme, pick(point, deriving)])) as number;
    const { options, code, hasSource } = this.modules[compiled];
    const { analyze, from } = this.options;
    const numbers = Object.keys(set).filter((name) => !deriving.includes(name));
    const shares = sharesOf(this.modules[compiled], pick(point, numbers)) as Record<string, Record<string, number>>;
    const parameters = { ...options.parameters, ...shares.problem };
    const dt = point.dt === undefined ? undefined : stepFor(point.dt, () => this.spacing(point, parameters));
    const { trackError, probes } = this.plan;
    const { schemes, problem } = this.inputs;
    const pair = { scheme: schemes.get(scheme) as SchemeInput, problem, set, from };
    return {
      compiled,
      options: {
        settings: { parameters, schemeParameters: shares.scheme },
        cells,
        dt,
        tol,
        cfl,
        until,
        trackError,
        ...this.backend,
      },
      probes,
      analyze,
      ...((analyze || hasSource || moduleOf(code).about.adapts) && { pair }),
    };
  }

  /** Finds which parameters of a scheme its derivation must take, and checks the scheme at its first point. */
  private async prepareScheme(point: Point): Promise<void> {
    const { lists, minimize } = this.plan;
    const isNumeric = (name: string) => lists[`set.${name}`].every((value) => typeof value === "number");
    const names = Object.keys(point.set);
    const fixed = names.filter((name) => lists[`set.${name}`].length === 1 || !isNumeric(name));
    const compiled = this.modules[await this.placeOf(point, fixed)];
    const isArgument = (name: string) => attempt(() => sharesOf(compiled, { [name]: 0 }));
    // A number may name a form of the scheme too, and a name that is neither is refused by the derivation.
    this.deriving.set(point.scheme, [...fixed, ...names.filter((name) => !fixed.includes(name) && !isArgument(name))]);
    if (minimize) within(["minimize"], () => this.checkSearch(compiled, minimize));
    await this.checkStart(point);
  }

  private checkSearch(compiled: Compiled, { parameter, field }: NonNullable<Plan["minimize"]>): void {
    sharesOf(compiled, { [parameter]: 0 });
    const known = [...this.inputs.stated.exact.keys()];
    if (!known.length)
      throw new InputError("the problem has no `exact`, so there is no error.", "Add it to the problem.");
    if (field && !known.includes(field))
      throw new InputError(`there is no exact solution for "${field}".`, suggest(field, known));
  }

  /** An option that is missing, or a probe that cannot be read, is a fault of the sweep and not of one run. */
  private async checkStart(point: Point): Promise<void> {
    await this.placeOf(point, this.deriving.get(point.scheme) as string[]);
    const { compiled, options, probes } = this.taskFor(point);
    const dimensions = this.inputs.stated.domain.length;
    const odd = probes.find(({ length }) => length !== dimensions);
    if (odd) throw new InputError(`a point has ${odd.length} coordinates.`, `Give ${dimensions}.`, ["probe"]);
    const absent = (["cells", "dt"] as const).filter((key) => point[key] === undefined);
    if (!absent.length || point.tol || point.cfl) return;
    const stop = new AbortController();
    const base = this.modules[compiled];
    const onStep = ({ steps }: { steps: number }) => steps && stop.abort();
    if (base.plansSteps && point.cells) return;
    await execute(base, {
      ...options,
      backend: this.options.backend ?? "typescript",
      onStep,
      signal: stop.signal,
    }).catch((error) => {
      if (error instanceof InputError && absent.some((key) => key === error.path[0])) throw error;
    });
  }

  /** The place of the module that is derived with these of a point's settings. It is compiled if it is new. */
  private async placeOf(point: Point, names: readonly string[]): Promise<number> {
    const set = pick(point, names);
    const key = JSON.stringify([point.scheme, set]);
    if (!this.places.has(key)) {
      const { schemes, problem } = this.inputs;
      const pairing = new Pairing(schemes.get(point.scheme) as SchemeInput, problem, { set, from: this.options.from });
      const compiled = await pairing.compiled().catch((error) => {
        const whose = error instanceof InputError && schemes.size > 1 && !error.source;
        throw whose ? error.with({ source: point.scheme }) : error;
      });
      // A start that cannot be had is a fault of the sweep.
      if (this.inputs.stated.source) await pairing.starter();
      // Native code is built here once, and not by every thread at the same time.
      await moduleOn(compiled, this.backend);
      this.places.set(key, this.modules.push(compiled) - 1);
      for (const warning of this.options.analyze ? [] : (await pairing.advice()).warnings)
        this.warnings.add(schemes.size > 1 ? `${point.scheme}: ${warning}` : warning);
    }
    return this.places.get(key) as number;
  }

  /** The h in a formula for dt, which is the narrowest cell along any axis. */
  private spacing({ cells, set }: Point, given: Readonly<Record<string, number>>): number {
    const { parameters, domain } = this.inputs.stated;
    const refuse = (reason: string) => new InputError(reason, "Give the steps as numbers.", ["dt"]);
    if (parameters.some(({ symbol }) => symbol.name === "h")) throw refuse("h is both the spacing and a parameter.");
    const knots = ((set.knots ?? set["scheme.knots"]) as number[] | undefined)?.map(numberOf);
    if (knots) return knots.slice(1).reduce((least, x, j) => Math.min(least, x - knots[j]), Number.POSITIVE_INFINITY);
    if (cells === undefined) throw refuse("h needs the number of cells.");
    const values = parameterValues(parameters, ({ name }) => (Object.hasOwn(given, name) ? given[name] : undefined));
    const counts = [cells].flat();
    return Math.min(
      ...domain.map(
        ([left, right], axis) => (evaluate(right, values) - evaluate(left, values)) / (counts[axis] ?? counts[0]),
      ),
    );
  }
}
