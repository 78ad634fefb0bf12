/**
 * A nest as a function of C. Its numbers come and go in one array, in the order of its slots, and its arrays are passed by
 * their addresses. It returns 0, or the number of the exit that it took; or -1, untouched, if it cannot take these inputs.
 */

import { carriedBy, countOf, independentCount, type Reduction } from "../nests/loops.ts";
import { every, type Nest, type Routine, type Variable, type Vector } from "../nests/tree.ts";
import { block, type Code } from "../text/code.ts";
import { Printer, typeOf } from "./print.ts";
import { isDelicate, specialCaseOf } from "./tuning.ts";

export interface KernelOptions {
  /** Checks every index against its array. */
  checked: boolean;
  /** Also serves arrays that overlap, with one more copy of the loop. */
  overlapping: boolean;
}

const MERGE: Record<Reduction["kind"], (a: string, b: string) => string> = {
  sum: (a, b) => `${a} + ${b}`,
  max: (a, b) => `larger(${a}, ${b})`,
  min: (a, b) => `smaller(${a}, ${b})`,
  record: (a, b) => `${b} > ${a} ? ${b} : ${a}`,
};

const scalar = (variable: Variable) => `${typeOf(variable)} ${variable.name}`;

export class Kernel {
  private readonly reductions: Map<Variable, Reduction | undefined>;
  /** Whether the outermost loop may be taken in parts. */
  private readonly shared: boolean;
  private readonly printer: Printer;
  /** The arrays, as the last arguments of a call. */
  private readonly arrays: string;

  constructor(
    private readonly nest: Nest,
    private readonly name: string,
    private readonly options: KernelOptions,
  ) {
    const { loop, vectors, exits } = nest;
    const counts = every("loop", [loop]).flatMap((each) => countOf(each) ?? []);
    this.reductions = carriedBy(loop);
    this.shared = independentCount(loop) !== undefined;
    this.arrays = vectors.map((vector) => `, ${vector.name}`).join("");
    this.printer = new Printer({
      routine: (routine) => ({ name: this.nameOf(routine), more: this.needs(routine).map((each) => each.name) }),
      leave: (exit) => [
        ...[...exit.locals.values()].map((local) => `${this.slot(local, "results")} = ${local.name};`),
        `taken = ${exits.indexOf(exit) + 1};`,
        "goto done;",
      ],
      reductions: this.reductions,
      counters: new Set(counts.filter(({ step }) => step.kind === "number").map(({ counter }) => counter)),
      checked: options.checked,
    });
  }

  print(): Code {
    const code = [...this.routines(), ...this.versions()];
    return [...(isDelicate(this.nest) ? ["BEGIN_UNFUSED", ...code, "END_UNFUSED"] : code), ...this.entry()];
  }

  private slot(variable: Variable, array = "numbers"): string {
    return `${array}[${this.nest.slots.indexOf(variable)}]`;
  }

  private pointer(vector: Vector, qualifier = ""): string {
    return `${this.nest.written.has(vector) ? "" : "const "}${vector.entry} *${qualifier}${vector.name}`;
  }

  private nameOf(routine: Routine): string {
    return `${this.name}_${routine.name}of`;
  }

  /** What a routine is passed of the nest's own arrays and inputs. */
  private needs({ body }: Routine): (Vector | Variable)[] {
    const arrays = new Set([...every("load", body), ...every("store", body)].map(({ vector }) => vector));
    const used = [
      ...every("variable", body).map(({ variable }) => variable),
      ...[...arrays].map(({ length }) => length),
    ];
    return [...arrays, ...this.nest.inputs.filter((input) => used.includes(input))];
  }

  /** Recursion goes through a second function, so that the first call can still be inlined. */
  private routines(): Code {
    const parameters = (routine: Routine) => [...routine.parameters, ...this.needs(routine)];
    const head = (routine: Routine, suffix = "") => {
      const all = parameters(routine).map((each) => ("entry" in each ? this.pointer(each) : scalar(each)));
      return `${typeOf(routine.result)} ${this.nameOf(routine)}${suffix}(${all.join(", ") || "void"})`;
    };
    const { routines, loop } = this.nest;
    const recursive = routines.filter((each) =>
      every("call", [loop]).some(({ routine, again }) => again && routine === each),
    );
    return [
      ...recursive.map((routine) => `APART ${head(routine, "_again")};`),
      ...routines.flatMap((routine) =>
        block(`INLINE ${head(routine)} {`, [
          ...this.printer.statements(routine.body, routine.result),
          ...(routine.body.at(-1)?.kind === "return" ? [] : ["return 0;"]),
        ]),
      ),
      ...recursive.flatMap((routine) => {
        const names = parameters(routine).map((each) => each.name);
        return block(`APART ${head(routine, "_again")} {`, [`return ${this.nameOf(routine)}(${names.join(", ")});`]);
      }),
    ];
  }

  /** The tests for a written array that overlaps another. */
  private clashes(): string[] {
    const { vectors, loop } = this.nest;
    if (loop.inPlace) return [];
    return vectors.flatMap((a, k) =>
      vectors
        .slice(0, k)
        .filter((b) => this.nest.written.has(a) || this.nest.written.has(b))
        .map((b) => `OVERLAP(${a.name}, ${this.slot(a.length)}, ${b.name}, ${this.slot(b.length)})`),
    );
  }

  /** The loop itself, inlined where its arrays are known to be distinct, and perhaps where they are not. */
  private versions(): Code {
    const { name, nest, reductions, shared } = this;
    const special = specialCaseOf(nest);
    const initial = (input: Variable) => {
      const slot = this.slot(input);
      if (input === special?.input) return `special ? ${special.value} : ${input.boolean ? 1 : slot}`;
      if (input.boolean) return `${slot} == 1`;
      return shared && reductions.get(input)?.kind === "sum" ? `part ? 0 : ${slot}` : slot;
    };
    const final = (variable: Variable, reduction?: Reduction) =>
      reduction?.magnitudes ? MERGE[reduction.kind](variable.name, `magnitude(${variable.name}key)`) : variable.name;
    const body = [
      ...nest.inputs.map((input) => `${reductions.has(input) ? "" : "const "}${scalar(input)} = ${initial(input)};`),
      ...[...reductions].flatMap(([each, reduction]) => (reduction?.magnitudes ? [`Index ${each.name}key = -1;`] : [])),
      "int taken = 0;",
      ...this.printer.loop(nest.loop, undefined, { top: true, shared }),
      ...(nest.exits.length ? ["done:"] : []),
      ...[...reductions].map(([each, reduction]) => `${this.slot(each, "results")} = ${final(each, reduction)};`),
      "return taken;",
    ];
    const head = (qualifier = "") =>
      [
        "const double *numbers, double *results, int part, int parts",
        ...nest.vectors.map((each) => this.pointer(each, qualifier)),
      ].join(", ");
    const call = (choice: string) => `return ${name}_loop(${choice}, numbers, results, part, parts${this.arrays});`;
    const holds = special ? `${this.slot(special.input)} ${special.value ? "==" : "!="} 1` : "0";
    return [
      ...block(`INLINE int ${name}_loop(int special, ${head()}) {`, body),
      ...block(`APART int ${name}_distinct(${head(nest.loop.inPlace ? "" : "restrict ")}) {`, [
        ...(special ? [`if (${holds}) ${call("1")}`] : []),
        call("0"),
      ]),
      ...(this.options.overlapping && this.clashes().length
        ? block(`RARE int ${name}_overlapping(${head()}) {`, [call(holds)])
        : []),
    ];
  }

  private entry(): Code {
    const { name, shared, nest } = this;
    const lengths = nest.vectors.map(({ length }) => length);
    const doubts = nest.inputs
      .filter((input) => input.integer && !input.boolean && !lengths.includes(input))
      .map((input) => `!is_index(${this.slot(input)})`);
    const clashes = this.clashes();
    const whole = (version: string) => `${name}_${version}(numbers, numbers, 0, 1${this.arrays})`;
    return [
      ...(shared ? this.task() : []),
      ...block(`EXPORT int ${name}(double *numbers, int parts, int threads, const uint64_t *addresses) {`, [
        ...nest.vectors.map((each, k) => `${this.pointer(each)} = (void *)(uintptr_t)addresses[${k}];`),
        ...(doubts.length ? [`if (${doubts.join(" || ")}) return -1;`] : []),
        ...(clashes.length
          ? [`if (${clashes.join(" || ")}) return ${this.options.overlapping ? whole("overlapping") : -1};`]
          : []),
        `${shared ? "if (parts == 1) " : ""}return ${whole("distinct")};`,
        ...(shared ? this.inParts() : []),
      ]),
    ];
  }

  private task(): Code {
    const { length } = this.nest.slots;
    const arrays = this.nest.vectors.map((_, k) => `, (void *)job->arrays[${k}]`).join("");
    return block(`static void ${this.name}_part(void *given, int part) {`, [
      "const Job *job = given;",
      `double *results = job->results + part * ${length + 1};`,
      `results[${length}] = ${this.name}_distinct(job->numbers, results, part, job->parts${arrays});`,
    ]);
  }

  /** The results are those of the first part to take an exit, if any does, with the reductions of all. */
  private inParts(): Code {
    const { length } = this.nest.slots;
    const merges = [...this.reductions].flatMap(([variable, reduction]) => {
      const [total, share] = [this.slot(variable), this.slot(variable, "shares[part]")];
      return reduction ? [`if (part != chosen) ${total} = ${MERGE[reduction.kind](total, share)};`] : [];
    });
    return [
      `double shares[parts][${length + 1}];`,
      `const void *arrays[] = {${this.arrays.slice(2) || 0}};`,
      `run_parts(${this.name}_part, (Job){numbers, *shares, parts, arrays}, threads);`,
      "int chosen = 0;",
      `while (chosen < parts - 1 && !shares[chosen][${length}]) chosen++;`,
      `memcpy(numbers, shares[chosen], ${length} * sizeof *numbers);`,
      ...(merges.length ? block("for (int part = 0; part < parts; part++) {", merges) : []),
      `return shares[chosen][${length}];`,
    ];
  }
}
