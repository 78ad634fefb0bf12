import type { FitReport } from "../../report/data/results/fit.ts";

/** Parameters that are correlated beyond this are hardly told apart. */
const ENTANGLED = 0.99;

export const rms = (items: readonly number[]) =>
  Math.sqrt(items.reduce((sum, item) => sum + item * item, 0) / items.length);

export function doubtsAbout({ parameters, correlation, probes, converged }: FitReport): string[] {
  const names = Object.keys(parameters);
  const lost = names.filter((name) => parameters[name].standardError === null);
  const entangled = names.flatMap((a, i) =>
    names.flatMap((b, j) => (j > i && Math.abs(correlation[i][j] ?? 0) > ENTANGLED ? `${a} and ${b}` : [])),
  );
  const coarse = names.filter(
    (name) => (parameters[name].gridError ?? 0) > (parameters[name].standardError ?? Infinity),
  );
  const patterned = Object.entries(probes).filter(([, { measured, computed }]) => {
    const left = measured.map((value, k) => value - computed[k]);
    // Durbin and Watson's ratio is 2 for independent errors, with a deviation of 2/sqrt(n).
    const ratio = (rms(left.slice(1).map((value, k) => value - left[k])) / rms(left)) ** 2;
    return ratio < Math.min(2 - 6 / Math.sqrt(left.length), 1.5);
  });
  return [
    !converged && "the search has not settled, and these are only the best values that it met. Start from other ones.",
    lost.length &&
      `the measurements do not determine ${lost.join(" and ")}: other values fit as well. Free fewer parameters, start elsewhere, or measure more.`,
    ...entangled.map(
      (pair) => `${pair} are correlated beyond ${ENTANGLED}, so the measurements hardly tell them apart.`,
    ),
    coarse.length &&
      `the grid error of ${coarse.join(" and ")} exceeds the standard error. Use a finer grid or a smaller tolerance.`,
    ...(coarse.length ? [] : patterned).map(
      ([name]) =>
        `the residuals of ${name} follow a pattern, so the standard errors are too small. The problem may miss something, or a better fit may lie elsewhere.`,
    ),
  ].filter((doubt) => typeof doubt === "string");
}
