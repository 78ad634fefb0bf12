import { brief } from "../../analyze/figures.ts";
import type { WavesReport } from "../data/analysis.ts";

/**
 * The branch that travels forward, at a few wavelengths. A row has the cells a wavelength, |G|, the equation's own |G|,
 * and, if waves travel, their speed over the exact one.
 */
export function waveRows({ theta, branches }: WavesReport): string[][] {
  const reach = (branch: (typeof branches)[number]) => (branch.exact?.phase[0] ?? 0) + 1e-9 * branch.modulus[0];
  const physical = branches.filter(({ exact }) => exact).sort((a, b) => reach(b) - reach(a));
  const exact = physical[0]?.exact;
  if (!exact) return [];
  const travels = exact.phase.some((phase) => Math.abs(phase) > 1e-12);
  return [16, 8, 4, 2].flatMap((cells) => {
    const k = theta.findIndex((each) => each >= (2 * Math.PI) / cells - 1e-9);
    if (k < 0) return [];
    // Two branches that have met may have been exchanged, which shows as one that runs backward beside one that does not.
    const forward = physical.filter(({ phase }) => phase[k] * exact.phase[k] > 0);
    const branch = forward.length === 1 && physical.length === 2 ? forward[0] : physical[0];
    const speed = exact.phase[k] ? brief(branch.phase[k] / exact.phase[k], 6) : "";
    return [[String(cells), brief(branch.modulus[k], 6), brief(exact.modulus[k], 6), ...(travels ? [speed] : [])]];
  });
}
