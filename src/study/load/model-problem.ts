/** The linear equations on which a scheme is studied where the user gives no problem. */
import type { ProblemDeclaration } from "../../model/problem/schema.ts";
import type { Scheme } from "../../model/scheme/scheme.ts";

/** Whether a scheme is written for equations of second order in time. */
export const isSecondOrder = ({ time }: Scheme): boolean => /_tt\b/.test(time.form ?? "");

/** A periodic problem with these derivatives, each with the sign that damps a wave or moves it to the right. */
export function modelProblem(
  derivatives: readonly number[],
  second = false,
  source = "",
): ProblemDeclaration & { equations: string } {
  const even = derivatives.filter((n) => n % 2 === 0).length;
  const terms = derivatives.map((n) => `${[2, 3].includes(n % 4) ? "+" : "-"} u_${"x".repeat(n)}`);
  return {
    name: "model",
    equations: `u_${second ? "tt" : "t"} = ${terms.join(" ").replace(/^\+ /, "").replace(/^- /, "-")}${source}`,
    domain: { x: [0, "2*pi"] },
    time: [0, 1],
    boundary: "periodic",
    initial: { u: "sin(x)", ...(second && { u_t: 0 }) },
    // A start may take its values from this.
    exact: { u: second ? `cos(sqrt(${even})*t)*sin(x)` : `exp(-${even}*t)*sin(x - ${derivatives.length - even}*t)` },
  };
}
