/** From a family of schemes to its best members, and to a declaration that runs. */

import { Document, isScalar, visit } from "yaml";
import type { ResolvedScheme } from "../../model/scheme/schema.ts";
import { MAX_STAGES } from "../../model/scheme/tableau-schema.ts";
import type { Numeric } from "../../model/settings.ts";
import { InputError } from "../../numerics/errors.ts";
import type { DesignReport, DesignSolution } from "../../report/data/results/design.ts";
import { compareLists } from "../../symbolic/lists.ts";
import { suggest } from "../../symbolic/spelling.ts";
import { host } from "../host.ts";
import { optionalNumber } from "../load/numbers.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";
import { notUsed } from "../options.ts";
import type { Request, Subject } from "./bench.ts";
import type { Candidate, Outcome } from "./outcome.ts";

export interface DesignOptions extends Request {
  /** What is made best: by default the order. */
  for?: DesignReport["for"];
  /** For dispersion, the largest kh that counts. */
  band?: Numeric;
  /** For the step, the number of stages. */
  stages?: Numeric;
  /** The order that the result must have. In a design for order, the search ends there, and leaves the rest free. */
  keepOrder?: Numeric;
  /** A .yaml or .json file for the declaration of the best solution. */
  out?: string;
}

/** A declaration that `design` has written starts its description with this. */
const DESIGNED = "Designed by schemegen";
const AIMS = { order: "the highest order", dispersion: "the least dispersion", step: "the longest stable step" };

function wholeNumber(key: string, given: Numeric | undefined, most: number, beyond = ""): number | undefined {
  const count = optionalNumber(key, given);
  if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= most)) return count;
  throw new InputError(`${given} will not do.`, `Give a whole number from 1 to ${most}.${count > most ? beyond : ""}`, [
    key,
  ]);
}

async function outcomeOf(
  subject: Subject,
  problem: ProblemInput | undefined,
  options: DesignOptions,
): Promise<Outcome> {
  const aim = options.for ?? "order";
  if (aim !== "order" && options.tie !== undefined)
    throw new InputError(`a tie has no part in ${AIMS[aim]}.`, "Leave it out, or design for order.", ["tie"]);
  if (aim === "step") {
    const stages = wholeNumber("stages", options.stages, MAX_STAGES, " For more, declare a `recurrence`.");
    if (!stages) throw new InputError("this is missing.", "Give the number of stages.", ["stages"]);
    if (problem === undefined) throw new InputError("the longest step is that on some spectrum.", "Give a problem.");
    const order = wholeNumber(
      "keepOrder",
      options.keepOrder,
      stages,
      " An explicit method needs a stage for each order.",
    );
    return (await import("./for-step.ts")).forStep(subject, problem, stages, order ?? Math.min(stages, 2));
  }
  if (subject.free.length === 0) {
    const names = subject.scheme.parameters.map(({ symbol }) => symbol.name);
    const remedy = names.length
      ? `Name some of: ${names.join(", ")}.`
      : "Declare some under `parameters`, and name them.";
    throw new InputError("no parameter is freed.", remedy, ["free"]);
  }
  const order = wholeNumber("keepOrder", options.keepOrder, 24);
  if (aim === "order") return (await import("./for-order.ts")).forOrder(subject, problem, order);
  const band = optionalNumber("band", options.band) ?? Number.NaN;
  if (!(band > 0 && band <= Math.PI))
    throw new InputError("this must be the largest kh that counts.", "Give a number above 0, and at most pi.", [
      "band",
    ]);
  return (await import("./for-dispersion.ts")).forDispersion(subject, problem, band, order);
}

/** Stable before unstable; then by the aim; then by the kind of stability, the freedom, the step limit and the error. */
function ranked(candidates: readonly Candidate[]): Candidate[] {
  const merit = (each: Candidate) => {
    const orders = [each.order.space, each.order.time].filter((order) => typeof order === "number");
    return [
      each.stable === null ? 0.5 : Number(each.stable),
      -(each.dispersionError ?? 0),
      Math.min(...orders, 99),
      orders.reduce((a, b) => a + b, 0),
      Number(each.aStable ?? 0),
      Number(each.stability === "stable for every step"),
      each.linearOnly?.nonlinear ?? 99,
      Object.keys(each.free).length,
      Number((each.stepLimit ?? 0).toPrecision(3)),
      -Object.values(each.errorConstant).reduce((total, constant) => total + Math.abs(constant), 0),
    ];
  };
  return candidates.toSorted((a, b) => compareLists(merit(b), merit(a)));
}

const caveatOf = ({ linearOnly: orders }: Candidate) =>
  orders
    ? [
        `Order ${orders.linear} in time holds for linear problems only, with constant data. On others it is ${orders.nonlinear}.`,
      ]
    : [];

/** The declaration under a name of its own, with what is known of it. A tied order is none that a scheme can claim. */
function labelled(candidate: Candidate, name: string, aim: DesignReport["for"]): ResolvedScheme {
  const { declaration, bench, order, linearOnly, equation, notes } = candidate;
  const {
    name: parent,
    description,
    notes: parentNotes,
    order: parentOrder,
    source,
    parameters = {},
    ...rest
  } = declaration;
  const claims = Object.entries({ ...order, time: linearOnly?.nonlinear ?? order.time }).filter(([, each]) =>
    Number.isInteger(each),
  );
  const all = [...(aim === "step" ? [] : notes), ...caveatOf(candidate)];
  return JSON.parse(
    JSON.stringify({
      name,
      description: `${DESIGNED} from ${parent}, for ${AIMS[aim]} on ${equation ?? bench.family.program.problem.name}`,
      source,
      notes: all.length ? all : undefined,
      order: bench.family.step && aim === "order" ? undefined : Object.fromEntries(claims),
      parameters: Object.keys(parameters).length ? parameters : undefined,
      ...rest,
    }),
  );
}

/** YAML as people write it, with each list of numbers or formulas on one line. */
function yamlOf(declaration: object): string {
  const document = new Document(declaration, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, node) {
      node.flow = node.items.every((item) => isScalar(item) && String(item.value).length < 40);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

export async function design(
  scheme: SchemeInput,
  problem?: ProblemInput,
  options: DesignOptions = {},
): Promise<DesignReport> {
  const { for: aim = "order", out, tie, band, stages, free } = options;
  if (!Object.hasOwn(AIMS, aim))
    throw new InputError(`there is no aim "${aim}".`, suggest(aim, Object.keys(AIMS)), ["for"]);
  const [file, stem, format] = out === undefined ? [] : (/([^/\\]+)\.(ya?ml|json)$/i.exec(out) ?? []);
  if (out !== undefined && !file)
    throw new InputError("this is no declaration's name.", "End it in .yaml or .json.", ["out"]);
  const write =
    out &&
    (await host.target(out, [scheme, problem], {
      mark: new RegExp(DESIGNED),
      otherwise: "exists and is no designed scheme",
    }));
  const { readSubject } = await import("./bench.ts");
  const subject = await readSubject(scheme, problem, { ...options, free: aim === "step" ? undefined : free });
  const outcome = await outcomeOf(subject, problem, options);
  const candidates = ranked(outcome.candidates);
  const [best] = candidates;
  const { bench, before: judgeBefore } = best ?? outcome;
  const { curves, warnings: _, ...before } = await judgeBefore();
  const solutions = candidates.map((candidate): DesignSolution => {
    const { bench, before, notes, warnings, curves, ...found } = candidate;
    const declaration = labelled(candidate, stem ?? `${subject.scheme.name}-designed`, aim);
    return { ...found, declaration, ...(candidate === best && { curves: curves() }) };
  });
  if (write) {
    if (!best)
      throw new InputError(`there is nothing to write. ${outcome.notes.join(" ")}`, "Change the family.", ["out"]);
    const { declaration } = solutions[0];
    write(format?.toLowerCase() === "json" ? `${JSON.stringify(declaration, null, 2)}\n` : yamlOf(declaration));
  }
  const unused = { ...(aim !== "dispersion" && { band }), ...(aim === "step" ? { free } : { stages }) };
  return {
    scheme: subject.scheme.name,
    problem: bench.equation ? undefined : bench.family.program.problem.name,
    equation: bench.equation,
    for: aim,
    tie,
    band: aim === "dispersion" ? optionalNumber("band", band) : undefined,
    cells: [...bench.grid.cells],
    dt: bench.grid.dt,
    before: { ...before, curves: curves() },
    solutions,
    notes: [...(best ? [...best.notes, ...caveatOf(best)] : []), ...outcome.notes],
    file: out,
    warnings: [
      ...notUsed(`the design is for ${AIMS[aim]}`, unused),
      ...(best?.stable === false
        ? [`no solution is stable${aim === "order" ? ". A lower --keep-order leaves freedom that may be" : ""}.`]
        : []),
      ...(best?.warnings ?? []),
    ],
  };
}
