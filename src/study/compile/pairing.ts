/** A scheme on a problem. It is derived at most once, and not at all while the cache has the answers. */

import { recall, remember } from "../../host/node/cache.ts";
import { contentOf, keyOf, settled } from "../../host/node/fingerprint.ts";
import type { Settings } from "../../model/settings.ts";
import type { Prepared, ProblemInput, SchemeInput } from "../load/prepare.ts";
import type { Advice, Compiled, Extent } from "./compiled.ts";

export interface PairingOptions {
  set?: Settings;
  /** A result file to start from, and the grid that it is to be brought to. */
  from?: string;
  cells?: number[];
}

export class Pairing {
  private inputs?: Promise<{ scheme: SchemeInput; problem: ProblemInput; key?: string }>;
  private derivation?: Promise<Prepared>;

  constructor(
    private readonly scheme: SchemeInput,
    private readonly problem: ProblemInput,
    private readonly options: PairingOptions = {},
  ) {}

  compiled(): Promise<Compiled> {
    return this.answer("program", async (prepared) => (await import("./compile.ts")).compiledOf(prepared));
  }

  advice(extent?: Extent): Promise<Advice> {
    return this.answer(`advice ${JSON.stringify(extent)}`, async ({ program }) =>
      (await import("../run/advice.ts")).adviceOn(program, extent),
    );
  }

  /** What `find` says of the derivation, which must be plain JSON data. `question` tells it from other answers. */
  async answer<T>(question: string, find: (prepared: Prepared) => T | Promise<T>): Promise<T> {
    this.inputs ??= this.read();
    const { scheme, problem, key } = await this.inputs;
    const known = key && recall(`${key} ${question}`);
    if (known) return JSON.parse(known);
    const { set, from, cells } = this.options;
    this.derivation ??= import("../load/prepare.ts").then(({ prepare }) =>
      prepare(scheme, problem, set, { from, cells }),
    );
    const prepared = await this.derivation;
    const found = await find(prepared);
    // The key does not cover the problem that this one starts from. And a declaration may have been edited meanwhile.
    if (key && !prepared.program.problem.source && key === this.keyFor(scheme, problem))
      remember(`${key} ${question}`, JSON.stringify(found));
    return found;
  }

  private async read() {
    const [scheme, problem] = [await settled("scheme", this.scheme), await settled("problem", this.problem)];
    return { scheme, problem, key: this.keyFor(scheme, problem) };
  }

  private keyFor(scheme: SchemeInput, problem: ProblemInput): string | undefined {
    const { set = {}, from } = this.options;
    return from === undefined ? keyOf(contentOf("scheme", scheme), contentOf("problem", problem), set) : undefined;
  }
}
