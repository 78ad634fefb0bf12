/** What a scheme keeps or dissipates, watched on the problem itself through steps that are short and very long. */
import type { EnergyLaw } from "../../derive/carry/laws.ts";
import { brief } from "../figures.ts";
import type { Grid } from "../grid.ts";
import { type Conjecture, unchecked } from "./claim.ts";
import { tried, Unprobed } from "./experiment.ts";

/** The most cells along an axis, by the number of axes. */
const CELLS = [32, 12, 8];
const STEPS = 6;
/** A long step magnifies the round-off of its solves to this share of the quantity. */
const ROUND_OFF = 1e-9;

export const lawOn = ({ name, kind }: EnergyLaw, grid: Grid): Conjecture<boolean> => ({
  derived: true,
  test({ program, compile }) {
    const module = compile(program);
    const listed = program.kind === "stencil" && program.space.knots;
    const cells = grid.cells.map((count) => (listed ? count : Math.min(count, CELLS[grid.cells.length - 1])));
    const runs = [...new Set([grid.dt, grid.span / 4, 10 * grid.span])].flatMap((dt) => {
      const values = tried(() => {
        const solver = module.createSolver({ cells });
        return Array.from({ length: STEPS + 1 }, (_, n) => (n ? solver.step(dt) : solver).invariants()[name]);
      });
      if (values instanceof Unprobed) return [];
      const changes = values
        .slice(1)
        .map((value, n) => (kind === "keeps" ? Math.abs(value - values[n]) : value - values[n]));
      return { dt, share: Math.max(0, ...changes) / (Math.max(...values.map(Math.abs)) || 1) };
    });
    if (runs.length === 0) return unchecked("the solver does not run with the steps of the probe");
    const verb = kind === "keeps" ? "changes" : "rises";
    const broken = runs.find(({ share }) => !(share <= ROUND_OFF));
    if (!broken) {
      const steps = runs.map(({ dt }) => brief(dt, 3)).join(", ");
      return {
        evidence: "checked",
        note: `Under the compiled step it ${verb} by no more than round-off, at dt = ${steps}.`,
      };
    }
    const cause =
      "The equation itself may lack the law, as with a source or damping, or the initial values may miss the conditions.";
    return {
      evidence: "measured",
      value: false,
      note: `Under the compiled step it ${verb} by ${brief(broken.share, 2)} of itself in a step of ${brief(broken.dt, 3)}. ${cause}`,
    };
  },
});
