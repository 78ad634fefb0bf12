/** The claims that a report makes of the step, as against those that do not apply to it. */
export const CLAIMS = (report) =>
  ["order", "stepError", "amplification", "waves", "stable", "stepLimit"].filter(
    (key) => report.evidence[key] === "measured" || (report[key] !== null && report[key].status !== "not applicable"),
  );
