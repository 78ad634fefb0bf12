/** The parts of a module that read single numbers from a level: probes, the condition to stop, and the arguments of tables. */
import type { Program } from "../../derive/program/program.ts";
import { inParts } from "../../derive/rewrite/complex.ts";
import { densities } from "../../derive/rewrite/invariants.ts";
import { hasJets, isCoordinate, jetName, jetSymbol, jetsIn, mapJets, T } from "../../model/jets.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import { hasScalars, type Reduction, scalarOf, scalarsIn } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { call, type Expr, type Sym } from "../../symbolic/expr.ts";
import { contains, dependsOn, mapSymbols } from "../../symbolic/traverse.ts";
import { block, type Code, comment, quote, wordsIn } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { densityMembers, publicName, wrapped } from "./skeleton.ts";

const NOTHING = local("NaN");

/** The name of the points at which to take an integral, where those of the reader will not do. */
type OwnPoints = (integral: Reduction) => string | undefined;

/** An expression in the real fields that the reader of the solution knows. */
function readable(context: Context<Program>, stated: Expr): Expr {
  const { problem, form, kind, scheme } = context.program;
  const names = form.fields.map(({ name }) => publicName(context, name)).flatMap((name) => [name, ...partNames(name)]);
  const e = mapJets(inParts(problem.complex)(stated)[0], (jet) => {
    const velocity = jetName({ field: jet.field, x: 0, t: 1 });
    return jet.t === 1 && names.includes(velocity) ? jetSymbol({ ...jet, field: velocity, t: 0 }) : undefined;
  });
  if (!jetsIn(e).some(({ t }) => t)) return e;
  const [estimated] =
    kind === "stencil" ? densities({ ...problem, invariants: new Map([["", e]]) }, form).values() : [];
  if (estimated) return estimated;
  throw new InputError(`${scheme.name} keeps no velocity to read.`, "Use a scheme with a tableau.", ["probes"]);
}

/** A function of a level's readings. It finds the reductions of e in turn, and returns e in their names, or what `result` makes of that. */
function readingCode(context: Context<Program>, e: Expr, result?: (e: Expr) => Code, ownPoints?: OwnPoints): Code {
  const { program } = context;
  const { problem } = program;
  const layering = program.kind === "stencil" ? program.layering : undefined;
  const read = context.identifier("read");
  const names = new Map<Sym, Expr>();
  const named = (part: Expr) => mapSymbols(part, (symbol) => names.get(symbol));
  const lines = scalarsIn(e).flatMap((symbol) => {
    const scalar = scalarOf(symbol);
    let density = readable(context, named(scalar.of));
    const turns =
      scalar.kind === "at" || dependsOn(density, isCoordinate) || jetsIn(density).some(({ x, y }) => x || y);
    if (problem.rotatingFrame && turns) {
      const remedy = "Take integrals and extremes of the fields alone.";
      throw new InputError("on a grid that turns, a probe cannot use points or directions.", remedy, ["probes"]);
    }
    if (scalar.kind === "integral" && layering && hasInterface(density))
      [density] = layering.withDensities({ ...problem, invariants: new Map([["", density]]) }).invariants.values();
    const points = scalar.kind === "integral" && !layering && ownPoints?.(scalar);
    const members = [...densityMembers(context, density), ...(points ? [`points: ${points},`] : [])];
    const name = context.identifier(`${scalar.kind}${names.size + 1}`, `reading ${scalar.kind} ${names.size}`);
    names.set(symbol, local(name));
    const point = scalar.kind === "at" ? `, [${scalar.point.map((each) => context.print(each)).join(", ")}]` : "";
    return block(`const ${name} = ${read}.${scalar.kind}({`, members, `}${point});`);
  });
  const value = named(e);
  const body = [...lines, ...wrapped("return ", result?.(value) ?? [context.print(value)], ";")];
  const time = contains(value, T) && !result ? [`const { t } = ${read};`] : [];
  if (!wordsIn([...time, ...body]).has(read)) return block("() => {", body);
  context.imports.add("type Readings");
  return block(`(${read}: Readings) => {`, [...time, ...body]);
}

function lookupsCode(context: Context<Program>): Code {
  const entries = context.program.problem.lookups.flatMap(({ table, argument, tests, pinned, initial }) => {
    // Where a test rules the table out, its argument is not a number, and so is beyond no row.
    const asked = tests.reduceRight(
      (inner, [test, holds]) => call("if", test, ...(holds ? [inner, NOTHING] : [NOTHING, inner])),
      argument,
    );
    const code = unlessRefused(() =>
      readingCode(context, asked, (e) => block("{", densityMembers(context, readable(context, e)))),
    );
    if (!code) return [];
    const ofFields = hasJets(asked) || hasScalars(asked);
    const flags = [
      `table: ${context.table(table.name)}`,
      ...(ofFields ? ["ofFields: true"] : []),
      ...(initial ? ["initial: true"] : ofFields || contains(asked, T) ? [] : ["still: true"]),
      ...(pinned.length
        ? [`pinned: [${pinned.map((each) => (each ? context.print(each) : "undefined")).join(", ")}]`]
        : []),
    ];
    return block("{", [`${flags.join(", ")},`, ...wrapped("argument: ", code, ",")], "},");
  });
  if (entries.length === 0) return [];
  return [
    ...comment("What the tables are asked for, which must lie within their rows."),
    ...block("lookups: [", entries, "],"),
  ];
}

export function readingsCode(context: Context<Program>, ownPoints?: OwnPoints): Code {
  const { probes, stop } = context.program.problem;
  const number = (e: Expr) => readingCode(context, e, undefined, ownPoints);
  const entries = [...probes].flatMap(([name, e]) => wrapped(`[${quote(name)}, `, number(e), "],"));
  return [
    ...(entries.length ? block("probes: new Map([", entries, "]),") : []),
    ...(stop
      ? [...comment(`This is 0 or more once ${stop.text}`), ...wrapped("stop: ", number(stop.margin), ",")]
      : []),
    ...lookupsCode(context),
  ];
}
