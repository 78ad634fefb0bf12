/** Which steps a scheme allows, and the refusal of those that it does not. */
import { InputError } from "../errors.ts";
import type { Model } from "../module/model.ts";
import { SAME_STEP } from "./stepper.ts";

export type StepKind = "free" | "equal" | "ratio" | "front" | "planned";

/** Why a tolerance cannot choose the steps. */
const FIXED_STEPS = {
  equal: "is a multistep formula, which needs equal steps",
  ratio: "is derived for one ratio of dt to h",
  front: "finds each step from the moving boundary",
  planned: "plans its own steps",
};

export function stepKindOf({ front, march, requiredStep, startup }: Model): StepKind {
  if (front || march) return front ? "front" : "planned";
  return requiredStep !== undefined ? "ratio" : startup ? "equal" : "free";
}

const keepsHistory = ({ memories, grading = 1 }: Model) => Boolean(memories) || grading !== 1;

/** Refuses a tolerance, unless the scheme can try a step of any length and take it back. */
export function requireFreeSteps(model: Model, scheme: string): void {
  const kind = stepKindOf(model);
  if (keepsHistory(model)) {
    const remedy = "Give dt instead. `converge` shows the error of a step.";
    throw new InputError(`${scheme} keeps a history of its steps, and cannot try one and take it back.`, remedy, [
      "tol",
    ]);
  }
  if (kind === "free") return;
  const remedy = kind === "equal" ? "Give dt instead, or use" : "Leave tol out, or use";
  throw new InputError(`${scheme} ${FIXED_STEPS[kind]}.`, `${remedy} a scheme with a tableau.`, ["tol"]);
}

/** Refuses a Courant number where something else chooses the steps. */
export function requireCourantSteps(model: Model, scheme: string, tol?: number): void {
  const kind = stepKindOf(model);
  const refuse = (reason: string) => new InputError(reason, "Leave cfl out.", ["cfl"]);
  if (tol !== undefined) throw refuse("a tolerance and a Courant number cannot both choose the steps.");
  if (keepsHistory(model)) throw refuse("with a fractional derivative, a wave has no speed.");
  if (kind !== "free" && kind !== "equal") throw refuse(`${scheme} ${FIXED_STEPS[kind]}.`);
}

/** The step to take where the caller asks for dt. */
export function checkedStep(model: Model, scheme: string, dt: number | undefined): number {
  const { front, march, steady, requiredStep, startup } = model;
  if (front) throw new InputError(`${scheme} finds each step from the moving boundary.`, "Leave dt out.", ["dt"]);
  if (steady) throw new InputError("a steady problem takes no steps.", "Leave dt out, and call `advance`.", ["dt"]);
  if (march) throw new InputError(`${scheme} plans its own steps.`, "Leave dt out, and advance to the end.", ["dt"]);
  if (!(typeof dt === "number" && dt > 0 && Number.isFinite(dt))) {
    const cause =
      requiredStep === undefined
        ? `Give a positive number${dt === undefined && !startup ? ", or a tolerance `tol` that chooses the steps" : ""}.`
        : `${scheme} takes it from the equation's coefficients; check their signs.`;
    throw new InputError(`the time step is ${dt ?? "missing"}.`, cause, ["dt"]);
  }
  if (requiredStep === undefined || Math.abs(dt - requiredStep) <= SAME_STEP * dt) return requiredStep ?? dt;
  throw new InputError(
    `${scheme} is derived for one ratio of dt to h, which here makes dt = ${requiredStep}.`,
    "Leave dt out.",
    ["dt"],
  );
}
