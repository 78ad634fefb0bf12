// Every claim on every scheme of the catalogue is checked, on the first problem of its paper, but for those listed with their cause.
import { readdirSync, readFileSync } from "node:fs";
import { InputError, inspect, list } from "schemegen";
import { expect, test } from "vitest";
import { THOROUGH } from "../../support.ts";
import { CLAIMS } from "./support.ts";

const UNCHECKED = {
  // Neither a moving end nor a quartic spline at its knots goes with a periodic grid.
  "cubic-stefan": ["order", "stepError", "amplification"],
  "quartic-quasilinear": ["order", "stepError", "amplification", "waves"],
  // Their error terms are those of small waves, and a limiter has no one factor.
  "muscl-positive": ["stepError", "amplification", "waves"],
  "muscl-ssp2": ["stepError", "amplification", "waves"],
  "weno5-ssp3": ["stepError"],
  // A run chooses its stages from an estimate. With a given number, test/derive/time/recurrence.test.ts checks the factors.
  "fd2-rkc2": ["waves"],
  // They take no dt.
  "multiscale-fourier": ["order"],
  "normalized-gradient-flow": ["order"],
  // Its differences along the radius have no periodic twin.
  "polar-semi-implicit": ["order"],
  // The leading term stands above round-off only at steps or cells so large that the next terms hide it.
  "fd4-dopri5": ["stepError"],
  "hermite5-adaptive": ["order"],
  "quintic-radau": ["stepError"],
  "taylor-explicit-6": ["order", "stepError"],
  "taylor-implicit-6": ["order", "stepError"],
};
/** A scheme of no paper takes the first of these that it can. */
const GENERAL = [
  "burgers-front",
  "wu-sine-gordon-kink-2d",
  "kuramoto-sivashinsky",
  "iwata-sine-gordon",
  ...["accuracy-box", "accuracy-limit", "bound-state"].map((each) => `mauser-${each}`),
];
const QUICK = ["fd2-bdf2", "fourier-etdrk4", "keller-box"];

const folder = new URL("../../../problems/published/", import.meta.url);
const cases = readdirSync(folder)
  .filter((name) => name.endsWith(".json"))
  .flatMap((name) => JSON.parse(readFileSync(new URL(name, folder), "utf8")).cases);

async function reportOn(name) {
  const own = cases.find(({ scheme }) => scheme === name);
  for (const problem of own ? [own.problem] : GENERAL) {
    const report = await inspect(name, problem).catch((error) =>
      error instanceof InputError ? undefined : Promise.reject(error),
    );
    if (report) return report;
  }
  throw new Error(`${name} takes none of ${GENERAL}.`);
}

test.each(THOROUGH ? list().schemes.map(({ name }) => name) : QUICK)("%s", async (name) => {
  const report = await reportOn(name);
  const open = CLAIMS(report).filter((claim) => report.evidence[claim] !== "checked");
  const allowed = (claim) => report.evidence[claim] === "unchecked" && UNCHECKED[name]?.includes(claim);
  expect(open.filter((claim) => !allowed(claim)).map((claim) => `${claim}: ${report.evidenceNotes[claim]}`)).toEqual(
    [],
  );
});
