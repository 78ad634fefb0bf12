/** The compiled step, as the probes run it: on the twin of its problem, or on the problem itself. */

import type { Posed, Program } from "../../derive/program/program.ts";
import { isLinear } from "../../model/jets.ts";
import { residualsOf } from "../../model/problem/problem.ts";
import { type Dispersion, dispersionOf } from "../problem/dispersion.ts";
import { interiorRows } from "../step/equations.ts";
import { hasTies, keepsGuards } from "../truncation/ties.ts";
import { tried, Unprobed } from "./experiment.ts";
import { type Compiler, type Twin, twinOf } from "./twin/twin.ts";

/** Nothing is compiled until a probe asks for it. */
export class CompiledStep {
  readonly dispersion: Dispersion<Posed>;
  private readonly known = new Map<string, unknown>();

  constructor(
    readonly program: Program,
    readonly compile: Compiler,
  ) {
    this.dispersion = dispersionOf(program);
  }

  /** A formula with a limiter is not linear, even on a linear equation. */
  get isLinear(): boolean {
    if (this.program.scheme.space.volumes && (hasTies(this.program) || keepsGuards(this.program))) return false;
    return [...residualsOf(this.program.problem), ...interiorRows(this.program)].every(isLinear);
  }

  /** Several claims rest on the same runs. A probe that does not apply is remembered too. */
  shared<T>(key: string, probe: () => T): T {
    if (!this.known.has(key)) this.known.set(key, tried(probe));
    const found = this.known.get(key);
    if (found instanceof Unprobed) throw found;
    return found as T;
  }

  get twin(): Twin {
    return this.shared("twin", () => twinOf(this.program, this.compile));
  }
}
