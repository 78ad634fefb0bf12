/** The schemes for a problem, as data and as text. */

import { brief } from "../../analyze/figures.ts";
import type { Orders } from "../../analyze/order/orders.ts";
import type { InputCode } from "../../numerics/errors.ts";
import { indented, type Lines, section, table } from "../print/layout.ts";

export interface Candidate {
  name: string;
  description: string;
  /** It is consistent, and stable for some step. Otherwise `flaw` says what is wrong. */
  sound: boolean;
  flaw?: string;
  /** What a refinement study on this problem should show. */
  order: Orders["expected"];
  /** What sets the steps. */
  pacing: "tolerance" | "equal steps" | "scheme";
  /** Present if stability, and not accuracy, is likely to limit the step. */
  stepLimit?: { cells: number; dt: number };
  warnings: string[];
}

export interface Candidates {
  /** The tolerance for which they are ranked. */
  tol: number;
  applicable: Candidate[];
  refused: { name: string; reason: string; code: InputCode }[];
}

const PACING = { tolerance: "any, or by --tol", "equal steps": "equal", scheme: "set by the scheme" };

/** Each text once, with the names that it holds for. */
function grouped(entries: readonly (readonly [name: string, text: string])[]): Lines {
  return [...new Set(entries.map(([, text]) => text))].flatMap((text) => [
    entries.flatMap(([name, own]) => (own === text ? [name] : [])).join(", "),
    ...indented([text]),
  ]);
}

export function candidatesText({ tol, applicable, refused }: Candidates): Lines {
  const sound = applicable.filter((each) => each.sound);
  const rows = sound.map(({ name, order, pacing, stepLimit }) => [
    name,
    `${order.space ?? "?"}, ${order.time ?? "?"}`,
    PACING[pacing] + (stepLimit ? `; dt <= ${brief(stepLimit.dt, 2)} on ${stepLimit.cells} cells` : ""),
  ]);
  const common = sound[0]?.warnings.filter((text) => sound.every(({ warnings }) => warnings.includes(text))) ?? [];
  const doubts = sound.flatMap(({ name, warnings }) =>
    warnings.flatMap((text) => (common.includes(text) ? [] : [[name, text] as const])),
  );
  return [
    ...(sound.length
      ? section(
          `Sound here, the likely fastest for a tolerance of ${brief(tol)} first`,
          table([["scheme", "order in h, dt", "steps"], ...rows]),
        )
      : ["No scheme of the catalogue is sound on this problem."]),
    ...section("Warnings", [...common, ...grouped(doubts)]),
    ...section("Unsound here", grouped(applicable.flatMap(({ name, flaw }) => (flaw ? [[name, flaw] as const] : [])))),
    ...section("Refused", grouped(refused.map(({ name, reason }) => [name, reason]))),
  ];
}
