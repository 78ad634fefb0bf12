/** Answers questions about a scheme on a problem. The pair is derived at most once, and not at all if the cache has the answers. */

import type { Settings } from "../../model/settings.ts";
import type { Detail } from "../../numerics/module/setup.ts";
import { attempt } from "../attempt.ts";
import { host, isCodeFile, type Kind, tablePathsIn } from "../host.ts";
import type { Prepared, ProblemInput, SchemeInput } from "../load/prepare.ts";
import type { Starter } from "../load/start.ts";
import type { Advice, Compiled, Extent } from "./compiled.ts";

export interface PairingOptions {
  set?: Settings;
  /** A result file to start from, and the grid that it is to be brought to. */
  from?: string;
  cells?: number[];
  /** The scheme is given an adaptive mesh. */
  adapt?: boolean;
}

/** What stands for a declaration in a key: the file with its text, or else the data. */
function contentOf(kind: Kind, input: string | object): unknown {
  if (typeof input !== "string") return input;
  const file = host.find(kind, input);
  return [file, attempt(() => host.readTyped(file))];
}

/** Gives what the files of a problem's tables hold now, so that no result is taken for that of other rows. */
export async function tableTexts(problem: ProblemInput): Promise<() => unknown[]> {
  // A run from the cache reads no YAML unless it must.
  const text = typeof problem === "string" && attempt(() => host.readTyped(host.find("problem", problem)).text);
  if (typeof problem === "string" ? !/tables/i.test(text || "") : tablePathsIn(problem).length === 0) return () => [];
  const { data, file } = await (await import("../load/catalogue.ts")).load("problem", problem);
  return () => tablePathsIn(data).map((path) => attempt(() => host.readTable(path, file).text));
}

/** A file of code may import others, or look at anything at all, so only the data that it gives can stand for it. */
export async function settled<T extends object>(kind: Kind, input: string | T): Promise<string | T> {
  if (typeof input !== "string" || !isCodeFile(host.find(kind, input))) return input;
  const { data } = await (await import("../load/catalogue.ts")).load(kind, input);
  // A problem that starts from another finds that beside its own file, and is never cached.
  return typeof data === "object" && data !== null && !("initialFrom" in data) ? (data as T) : input;
}

/** What `make` finds of a problem and some schemes, as plain JSON data. `settings` are all else that it depends on. */
export async function cachedFor<T>(
  problem: ProblemInput,
  schemes: readonly SchemeInput[],
  settings: object,
  make: () => Promise<T>,
): Promise<T> {
  const [stated, rows] = [await settled("problem", problem), await tableTexts(problem)];
  const named = await Promise.all(schemes.map((scheme) => settled("scheme", scheme)));
  const keyOf = () =>
    host.keyOf(
      contentOf("problem", stated),
      ...named.map((each) => contentOf("scheme", each)),
      JSON.stringify(settings),
      ...rows(),
    );
  const key = keyOf();
  return host.cached(key, make, () => key === keyOf());
}

export class Pairing {
  private inputs?: Promise<{ scheme: SchemeInput; problem: ProblemInput; key?: string }>;
  private rows = (): unknown[] => [];
  private derivation?: Promise<Prepared>;

  constructor(
    private readonly scheme: SchemeInput,
    private readonly problem: ProblemInput,
    private readonly options: PairingOptions = {},
  ) {}

  compiled(): Promise<Compiled> {
    return this.answer("program", async (prepared) => (await import("./source.ts")).compiledOf(prepared));
  }

  advice(extent?: Extent): Promise<Advice> {
    return this.answer(`advice ${JSON.stringify(extent)}`, async ({ program }) =>
      (await import("../run/advice.ts")).adviceOn(program, extent),
    );
  }

  /** What the data ask of an adaptive mesh, in a run to some time with this tolerance. */
  detail(tol: number, until?: number): Promise<Detail> {
    return this.answer(`detail ${tol} ${until}`, async ({ program: { problem } }) => {
      const { detailOf } = await import("../../analyze/problem/features/detail.ts");
      const { featuresOf } = await import("../../analyze/problem/features/features.ts");
      const [start, end] = (await import("../solve/options.ts")).spanOf(problem, until);
      return detailOf(problem, Math.abs(end - start), featuresOf(problem, Math.abs(end - start), tol));
    });
  }

  /** For a problem that starts from another's result. */
  async starter(): Promise<Starter> {
    return (await this.prepared()).starter();
  }

  /** What `find` says of the derivation, which must be plain JSON data. `question` tells it from other answers. */
  async answer<T>(question: string, find: (prepared: Prepared) => T | Promise<T>): Promise<T> {
    this.inputs ??= this.read();
    const { scheme, problem, key } = await this.inputs;
    let prepared: Prepared;
    const make = async () => {
      prepared = await this.prepared();
      return find(prepared);
    };
    // The key does not cover the problem that this one starts from. And a declaration may have been edited meanwhile.
    const keep = () => !prepared.program.problem.source && key === this.keyFor(scheme, problem);
    return host.cached(key && `${key} ${this.options.adapt ? "adapted " : ""}${question}`, make, keep);
  }

  private async prepared(): Promise<Prepared> {
    this.inputs ??= this.read();
    const { scheme, problem } = await this.inputs;
    const { set, from, cells, adapt } = this.options;
    this.derivation ??= import("../load/prepare.ts").then(({ prepare, adapting }) =>
      prepare(scheme, problem, set, { from, cells }, false, adapt ? adapting : undefined),
    );
    return this.derivation;
  }

  private async read() {
    const [scheme, problem] = [await settled("scheme", this.scheme), await settled("problem", this.problem)];
    this.rows = await tableTexts(problem);
    return { scheme, problem, key: this.keyFor(scheme, problem) };
  }

  private keyFor(scheme: SchemeInput, problem: ProblemInput): string | undefined {
    const { set = {}, from } = this.options;
    if (from !== undefined) return undefined;
    return host.keyOf(contentOf("scheme", scheme), contentOf("problem", problem), set, ...this.rows());
  }
}
