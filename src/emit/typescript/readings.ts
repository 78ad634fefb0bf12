/** The parts of a module that read single numbers from a level: invariants, probes, the condition to stop, and the arguments of tables. */
import type { Program } from "../../derive/program/program.ts";
import { inParts } from "../../derive/rewrite/complex.ts";
import { densities } from "../../derive/rewrite/invariants.ts";
import { partsByPlace } from "../../derive/staggered/densities.ts";
import { OLD, stepOf } from "../../derive/time/plan.ts";
import { DT, hasJets, isCoordinate, jetName, jetSymbol, jetsIn, mapJets, ordersOf, T } from "../../model/jets.ts";
import { hasInterface } from "../../model/problem/jumps.ts";
import { hasScalars, type Reduction, scalarOf, scalarsIn } from "../../model/scalars.ts";
import { InputError } from "../../numerics/errors.ts";
import { partNames } from "../../numerics/readout/readout.ts";
import { unlessRefused } from "../../symbolic/attempt.ts";
import { call, type Expr, type Sym } from "../../symbolic/expr.ts";
import { contains, dependsOn, mapSymbols } from "../../symbolic/traverse.ts";
import { arrow } from "../loops/arrow.ts";
import { arrowOf, type Code, comment, quote } from "../text/code.ts";
import { type Context, local } from "../text/context.ts";
import { list, listIfAny, type Members, mapOf, members, record } from "../text/literal.ts";
import { publicName } from "./interface.ts";

const NOTHING = local("NaN");

/** The name of the points at which to take an integral, where those of the reader will not do. */
type PointsFor = (integral: Reduction) => string | undefined;

/** The members of an `Invariant`. `nameOf` gives the name under which the reader of the solution knows a field. */
function densityMembers(context: Context<Program>, density: Expr, nameOf = (field: string) => field): Members {
  const jets = jetsIn(density);
  const uses = jets.map((jet) =>
    record({
      field: quote(nameOf(jet.field)),
      derivatives: context.byAxis(ordersOf(jet)),
      shift: jet.shift && context.byAxis(jet.shift),
      past: jet.level?.startsWith("Δ") && Math.abs(stepOf(jet.level.slice(1))),
    }),
  );
  return {
    uses: list(uses),
    // A scheme's densities name their levels, while those of a problem hold at any level.
    needsStep: jets.some(({ level }) => level === OLD.name) && context.program.startup.length > 0,
    density: arrow(context, [T, DT, ...context.coordinates, ...jets.map(jetSymbol)], density),
  };
}

/** On a staggered grid, a density has a part for each place in the cell at which its fields lie. */
export function invariantsCode(
  context: Context<Program>,
  invariants: ReadonlyMap<string, Expr>,
  nameOf: (field: string) => string,
): string {
  const invariant = (whole: Expr) => {
    const [first, ...others] = partsByPlace(context.program.form, whole).map(({ density, at }) => ({
      at: at && context.byAxis(at),
      ...densityMembers(context, density, nameOf),
    }));
    return record({ ...first, plus: listIfAny(others.map((part) => record(part))) });
  };
  return mapOf([...invariants].map(([name, density]) => [name, invariant(density)]));
}

/** An expression in the real fields that the reader of the solution knows. */
function readable({ program }: Context<Program>, stated: Expr): Expr {
  const { problem, form, kind, scheme } = program;
  const names = form.fields.map(({ name }) => publicName(program, name)).flatMap((name) => [name, ...partNames(name)]);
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

/** The arguments with which a level's reader takes a reduction of some integrand. */
function reductionArguments(context: Context<Program>, symbol: Sym, integrand: Expr, pointsFor?: PointsFor): string {
  const { program } = context;
  const { problem } = program;
  const scalar = scalarOf(symbol);
  const layering = program.kind === "stencil" ? program.layering : undefined;
  let density = readable(context, integrand);
  const turns = scalar.kind === "at" || dependsOn(density, isCoordinate) || jetsIn(density).some(({ x, y }) => x || y);
  if (problem.rotatingFrame && turns) {
    const remedy = "Take integrals and extremes of the fields alone.";
    throw new InputError("on a grid that turns, a probe cannot use points or directions.", remedy, ["probes"]);
  }
  if (scalar.kind === "integral" && layering && hasInterface(density))
    [density] = layering.withDensities({ ...problem, invariants: new Map([["", density]]) }).invariants.values();
  const points = scalar.kind === "integral" && !layering && pointsFor?.(scalar);
  const reading = record({ ...densityMembers(context, density), points });
  return scalar.kind === "at" ? `${reading}, ${context.list(scalar.point)}` : reading;
}

/**
 * A function of a level's readings, which takes the reductions of e in turn. It returns the value of e, or with
 * `asDensity` the record for finding e at each point.
 */
function readingCode(context: Context<Program>, e: Expr, asDensity: boolean, pointsFor?: PointsFor): string {
  const read = context.identifier("read");
  const names = new Map<Sym, Expr>();
  const named = (part: Expr) => mapSymbols(part, (symbol) => names.get(symbol));
  const reductions = scalarsIn(e).map((symbol) => {
    const { kind, of } = scalarOf(symbol);
    const args = reductionArguments(context, symbol, named(of), pointsFor);
    const name = context.identifier(`${kind}${names.size + 1}`, `reading ${kind} ${names.size}`);
    names.set(symbol, local(name));
    return `const ${name} = ${read}.${kind}(${args});`;
  });
  const value = named(e);
  const result = asDensity ? record(densityMembers(context, readable(context, value))) : context.print(value);
  const reads = [...(contains(value, T) && !asDensity ? [`const { t } = ${read};`] : []), ...reductions];
  const head = reads.length ? `(${read}: ${context.importedType("Readings")})` : "()";
  return arrowOf(head, [...reads, `return ${result};`]);
}

function lookupsCode(context: Context<Program>): Code {
  const entries = context.program.problem.lookups.flatMap(({ table, argument, tests, pinned, initial }) => {
    // Where a test rules the table out, its argument is not a number, and so is beyond no row.
    const asked = tests.reduceRight(
      (inner, [test, holds]) => call("if", test, ...(holds ? [inner, NOTHING] : [NOTHING, inner])),
      argument,
    );
    const code = unlessRefused(() => readingCode(context, asked, true));
    if (!code) return [];
    const ofFields = hasJets(asked) || hasScalars(asked);
    return record({
      table: context.table(table.name),
      ofFields,
      initial,
      still: !initial && !ofFields && !contains(asked, T),
      pinned: listIfAny(pinned.map((each) => (each ? context.print(each) : "undefined"))),
      argument: code,
    });
  });
  if (entries.length === 0) return [];
  return [
    ...comment("What the tables are asked for, which must lie within their rows."),
    ...members({ lookups: list(entries) }),
  ];
}

export function readingsCode(context: Context<Program>, pointsFor?: PointsFor): Code {
  const { probes, stop } = context.program.problem;
  const number = (e: Expr) => readingCode(context, e, false, pointsFor);
  return [
    ...members({ probes: probes.size > 0 && mapOf([...probes].map(([name, e]) => [name, number(e)])) }),
    ...(stop ? [...comment(`This is 0 or more once ${stop.text}`), ...members({ stop: number(stop.margin) })] : []),
    ...lookupsCode(context),
  ];
}
