/** What a user of a scheme should know, beyond its orders and its stability. */

import { brief, capitalized } from "../../../analyze/figures.ts";
import type { Verdict } from "../../../analyze/findings.ts";
import { keptDerivatives } from "../../../analyze/problem/involutions.ts";
import type { Place } from "../../../analyze/problem/state.ts";
import { NOISE } from "../../../analyze/stability/search.ts";
import { sameRoots, type Waves } from "../../../analyze/stability/waves.ts";
import { decoupling } from "../../../analyze/stability/wording.ts";
import type { Finding, WavesReport } from "./report.ts";

/** The angles of a wave of no special length, along each axis. */
const GENERIC_WAVE = [0.7, 0.9, 1.3];

export const orderFindings = ({ remarks = [] }: Verdict): Finding[] =>
  remarks.map((text) => ({ kind: "order", text: capitalized(text) }));

/** On two lattices that never meet, a zigzag on a wave only changes the signs of its factors. */
function isCheckerboard(waves: Waves, place: Place): boolean {
  const { dt, spacings } = waves.grid;
  const [plain, zigzag] = [0, Math.PI].map((by) =>
    waves.roots({ place, thetas: spacings.map((_, axis) => GENERIC_WAVE[axis] + by) }, dt),
  );
  const flipped = zigzag.map(([re, im]) => [-re, -im] as const);
  return plain.length > 1 && sameRoots(plain, flipped, 1e-12) && !sameRoots(plain, zigzag, 1e-12);
}

/** A step keeps nine tenths of the shortest wave, where the equation keeps less than half. */
function hardlyDamped({ branches }: WavesReport, factor = 0): string | undefined {
  const exact = branches.flatMap(({ exact }) => exact?.modulus.slice(-1) ?? []);
  const isKept = Math.abs(factor) > 0.9 && Math.abs(factor) <= 1 + 1e-9;
  if (!(isKept && exact.length && Math.max(...exact) < 0.5)) return undefined;
  return `The shortest wave is hardly damped: a step multiplies it by ${brief(factor, 6)}, and the equation by ${brief(Math.max(...exact))}. Rough data will leave wiggles.`;
}

/** `radius` gives the spectral radius of the step with its end rows, which is slow to find. */
export function waveFindings(
  { stability }: Verdict,
  waves: Waves,
  place: Place,
  curves: WavesReport,
  radius: () => number,
): Finding[] {
  const { dt, spacings } = waves.grid;
  const { decoupled, shortestWave, unstable } = stability ?? {};
  const found = (kind: Finding["kind"], text?: string | false) => (text ? [{ kind, text }] : []);
  const hasParasite = curves.branches.some(({ exact, modulus }) => !exact && modulus[0] > 0.99);
  const growsAtEnds =
    !unstable && spacings.length > 1 && waves.worst(dt).excess <= NOISE && radius() > waves.allowed(dt, 1e-3);
  return [
    found("decoupled", decoupled && capitalized(decoupling(decoupled))),
    ...keptDerivatives(waves.program).map((text) => found("law", text)),
    found(
      "checkerboard",
      !decoupled &&
        isCheckerboard(waves, place) &&
        "The nodes form two lattices in space and time, like the colours of a checkerboard, that never meet.",
    ),
    found("hardly damped", hardlyDamped(curves, shortestWave)),
    found(
      "parasitic",
      hasParasite && "The scheme has a mode that the equation lacks, and does not damp its long waves.",
    ),
    found(
      "growing",
      growsAtEnds && `With its end rows, the step has a mode that grows by ${brief(radius(), 6)}, though no wave does.`,
    ),
  ].flat();
}
