/** The parts of a spectral module that hold and read its solution. */

import type { SpectralProgram } from "../../derive/program/program.ts";
import { densitiesInParts, inParts } from "../../derive/rewrite/complex.ts";
import { complexIn } from "../../derive/rewrite/form.ts";
import { RUNNING } from "../../derive/spectral/statements.ts";
import { EMBEDDED, levelAt, OLD, valueAt } from "../../derive/time/plan.ts";
import { jetSymbol, jetsIn, mapJets } from "../../model/jets.ts";
import { GIVEN } from "../../model/problem/scope.ts";
import { componentsOf, partNames } from "../../numerics/readout/readout.ts";
import { range } from "../../symbolic/lists.ts";
import { mapSymbols } from "../../symbolic/traverse.ts";
import { type Code, quote } from "../text/code.ts";
import type { Context } from "../text/context.ts";
import { list, mapOf, record } from "../text/literal.ts";
import { publicName } from "../typescript/interface.ts";
import { invariantsCode } from "../typescript/readings.ts";
import type { Arrays } from "./arrays.ts";
import { type Space, slot } from "./operations.ts";

export class Readout {
  private readonly program: SpectralProgram;
  private readonly complex: readonly string[];

  constructor(
    private readonly context: Context<SpectralProgram>,
    private readonly arrays: Arrays,
    private readonly home: Space,
  ) {
    this.program = context.program;
    this.complex = complexIn(this.program.form, this.program.problem);
  }

  /** What a step carries over. Each level takes the place of the one before it, so the oldest comes first. */
  fields(): string {
    const { form, depth, embedded, embeddedIn } = this.program;
    const second = embedded ? EMBEDDED : embeddedIn;
    const levels = range(-depth, 0).flatMap((k) =>
      form.fields.map(({ name }) => {
        const [current, next] = [k, k + 1].map((step) => this.array(name, levelAt(step).name));
        return [
          this.nameOf(name, levelAt(k).name),
          record({ current, next, embedded: second && this.array(name, second.name) }),
        ] as const;
      }),
    );
    const velocities = form.fields
      .filter(({ velocity }) => velocity)
      .map(({ name }) => {
        const array = this.array(name, OLD.name, 1);
        return [`${name}_t at the start`, record({ current: array, next: array })] as const;
      });
    return mapOf([...levels, ...velocities]);
  }

  /** Loads the result that the problem starts from. */
  given(): Code {
    const { problem } = this.program;
    const used = jetsIn(...problem.initial.values()).filter(({ level }) => level === GIVEN);
    return [...new Set(used.map(({ field }) => field))].flatMap((field) => {
      const parts = componentsOf([field], problem.source?.complex);
      return parts.map(
        (part, k) =>
          `${this.array(field, GIVEN)}.set(setup.given(${quote(part)}, grid.nodes)${k ? ", grid.nodes" : ""});`,
      );
    });
  }

  /** Where each real quantity is that a user or a density may ask for. */
  quantities(): string {
    const { form, invariants } = this.program;
    const values = [
      ...form.fields.map(({ name }) => ({ field: name, level: OLD.name })),
      ...jetsIn(...invariants.values()),
    ];
    const entries = values.flatMap(({ field, level = OLD.name }) => {
      const name = this.nameOf(field, level);
      const where = [this.array(field, level), quote(level === GIVEN ? "nodes" : this.home)];
      const parts = this.complex.includes(field) ? partNames(name) : [name];
      return parts.map((part, k) => [part, list([...where, k])] as const);
    });
    return mapOf(new Map(entries));
  }

  invariants(): string {
    const { context, program } = this;
    const complex: string[] = [];
    // Identifiers are made from the names of fields, so a level is spelt out only in the end.
    const names = new Map<string, string>();
    const named = [...program.invariants].map(([name, density]) => {
      const e = mapJets(density, (jet) => {
        const shown = this.nameOf(jet.field, jet.level ?? OLD.name);
        const field = shown.replace(/\W+/g, "_");
        if (this.complex.includes(jet.field)) complex.push(field);
        for (const [k, part] of [field, ...partNames(field)].entries())
          names.set(part, [shown, ...partNames(shown)][k]);
        return jetSymbol({ ...jet, field, level: undefined });
      });
      return [
        name,
        mapSymbols(e, (symbol) => (symbol.scope === RUNNING ? this.arrays.number(symbol) : undefined)),
      ] as const;
    });
    return invariantsCode(
      context,
      densitiesInParts(new Map(named), inParts(complex)),
      (field) => names.get(field) ?? field,
    );
  }

  array(field: string, level: string, t = 0): string {
    return this.arrays.reference(slot(level === GIVEN ? "nodes" : this.home, valueAt(field, level, t)));
  }

  private nameOf(field: string, level: string): string {
    const name = level === GIVEN ? field : publicName(this.program, field);
    return level === OLD.name ? name : `${name}[${level}]`;
  }
}
