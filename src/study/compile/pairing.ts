/** Answers questions about a scheme on a problem. The pair is derived at most once, and not at all if the cache has the answers. */

import type { Settings } from "../../model/settings.ts";
import type { Prepared, ProblemInput, SchemeInput } from "../load/prepare.ts";
import { answersAbout } from "./answers.ts";
import { type BackendOptions, moduleOn } from "./backend.ts";
import { type Advice, type Compiled, type Extent, type SolverModule, type Starter, withDefaults } from "./compiled.ts";

export interface PairingOptions {
  set?: Settings;
  /** A result file to start from, and the grid that it is to be brought to. */
  from?: string;
  cells?: number[];
  /** The scheme is given an adaptive mesh. */
  adapt?: boolean;
}

export class Pairing {
  private answers?: ReturnType<typeof answersAbout>;
  private derivation?: Promise<Prepared>;
  private compilation?: Promise<Compiled>;

  constructor(
    private readonly scheme: SchemeInput,
    private readonly problem: ProblemInput,
    private readonly options: PairingOptions = {},
  ) {}

  compiled(): Promise<Compiled> {
    this.compilation ??= this.answer("program", async (prepared) => (await import("./source.ts")).compiledOf(prepared));
    return this.compilation;
  }

  /** The module, with the settings as its defaults. It serves any grid, even if it starts from another problem's result. */
  async module(backend: BackendOptions = {}): Promise<SolverModule> {
    const compiled = await this.compiled();
    const module = await moduleOn(compiled, backend);
    return withDefaults(module, compiled.options, compiled.hasSource ? await this.starter() : undefined);
  }

  advice(extent?: Extent): Promise<Advice> {
    return this.answer(`advice ${JSON.stringify(extent)}`, async ({ program }) =>
      (await import("../run/advice.ts")).adviceOn(program, extent),
    );
  }

  /** For a problem that starts from another's result. */
  async starter(): Promise<Starter> {
    return (await this.prepared()).starter();
  }

  private async answer<T>(question: string, find: (prepared: Prepared) => Promise<T>): Promise<T> {
    let prepared: Prepared;
    const derived = async () => {
      prepared = await this.prepared();
      return find(prepared);
    };
    // The key does not cover the problem that this one starts from.
    return (await this.read()).answer(question, derived, () => !prepared.program.problem.source);
  }

  private async prepared(): Promise<Prepared> {
    const { schemes, problem } = await this.read();
    const { set, from, cells, adapt } = this.options;
    this.derivation ??= import("../load/prepare.ts").then(({ prepare, adapting }) =>
      prepare(schemes[0], problem, set, { from, cells, change: adapt ? adapting : undefined }),
    );
    return this.derivation;
  }

  private read() {
    const { set = {}, from, adapt = false } = this.options;
    this.answers ??= answersAbout([this.scheme], this.problem, from === undefined ? { set, adapt } : undefined);
    return this.answers;
  }
}
