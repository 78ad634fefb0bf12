/** The two programs of a nonlocal problem: one for the analysis, and one that runs. */

import { type Jet, jetName, jetsIn } from "../../model/jets.ts";
import type { Problem } from "../../model/problem/problem.ts";
import { isNonlocal, jetsReached } from "../../model/scalars.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";
import { blaming, InputError } from "../../numerics/errors.ts";
import { childrenOf, type Expr } from "../../symbolic/expr.ts";
import { memoized } from "../../symbolic/traverse.ts";
import { knotsOf, type Program, type Stage } from "../program/program.ts";
import { expressionsOf, isReduction } from "../spectral/statements.ts";
import { isCoupled, withLocalConditions } from "./coupled.ts";
import { withTermsHeld } from "./held.ts";
import { roughnessWarnings } from "./quadrature.ts";

const inCalls = memoized<Jet[]>((e: Expr, recurse) => (isReduction(e) ? jetsIn(e) : childrenOf(e).flatMap(recurse)));

/** The jets in the nonlocal terms of some stages for which no array is ready by then. */
function unreadyIn(stages: readonly Stage[]): Jet[] {
  const finds = ({ stored }: Stage, level?: string) => stored.some(({ name }) => name === level);
  return stages.flatMap(({ scalars }, k) =>
    jetsReached(...(scalars ? [...scalars.known, ...scalars.coupled].filter(isNonlocal) : [])).filter(
      ({ level, t, shift }) => {
        const isEarly =
          stages.some((stage) => finds(stage, level)) && !stages.slice(0, k + 1).some((stage) => finds(stage, level));
        return !level || t || shift || isEarly;
      },
    ),
  );
}

/**
 * Refuses a program in which a nonlocal term reads a field at no known level. A rule that takes the equation apart may
 * leave it so, as if it were a constant.
 */
function requireLevels(program: Program): Program {
  const [stray] =
    program.kind === "spectral"
      ? expressionsOf([...program.startup.flat(), ...program.step])
          .flatMap(inCalls)
          .filter(({ level }) => !level)
      : [...program.startup, program.step].flatMap(unreadyIn);
  if (stray) throw new InputError(`it gives no value for ${jetName(stray)} within them.`, "");
  return program;
}

/** A problem as the analysis reads it, whatever the scheme. */
export function asAnalyzed(stated: Problem): Problem {
  const whole = isCoupled(stated) ? blaming("problem", () => withLocalConditions(stated)) : stated;
  return isCoupled(whole) ? withTermsHeld(whole) : whole;
}

export function withNonlocalTerms(
  { space }: Scheme,
  stated: Problem,
  programOf: (problem: Problem) => Program,
): Program {
  if (!isCoupled(stated)) return programOf(stated);
  const abilities = {
    endValues: !space.volumes && String(space.basis?.continuity) !== "-1",
    equationOnSide: !space.volumes && !space.basis && !space.differences?.summationByParts,
  };
  const whole = blaming("problem", () => withLocalConditions(stated, abilities));
  if (!isCoupled(whole)) return programOf(whole);
  const analyzed = programOf(withTermsHeld(whole));
  try {
    const warnings = [...analyzed.warnings, ...roughnessWarnings(whole, analyzed.kind === "spectral")];
    return {
      ...analyzed,
      warnings,
      coupled: requireLevels(programOf(whole)),
    };
  } catch (error) {
    // The scheme has taken the same problem with those terms held, so only they can be at fault.
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `${analyzed.scheme.name} cannot take the problem's integrals, values at a point or lumped unknowns: ${error.reason}`,
      "Use a scheme with a tableau or a multistep formula.",
    );
  }
}

/**
 * The program that runs, in which the nonlocal terms are not held. It takes on the settings that the analyzed one was
 * given after the derivation.
 */
export function coupledProgram(analyzed: Program): Program {
  const { coupled: program, scheme, problem } = analyzed;
  if (!program) return analyzed;
  const parameters = problem.parameters.filter(({ symbol }) => !problem.holding?.terms.has(symbol));
  const set = { ...program, scheme, problem: { ...program.problem, parameters } };
  return set.kind === "stencil" ? { ...set, space: { ...set.space, knots: knotsOf(analyzed) } } : set;
}
