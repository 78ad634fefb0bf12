/** The reconstruction and the flux of finite volumes, as data. */

import { type LimiterFacts, limiterFacts, limiterFunction } from "../../../analyze/volumes/limiter.ts";
import { IDENTITY, type Stencil, stencilOf } from "../../../derive/space/stencil.ts";
import { leadingTerms } from "../../../derive/space/truncation.ts";
import type { VolumeScheme } from "../../../derive/volumes/faces.ts";
import { EVEN } from "../../../derive/volumes/reconstruction.ts";
import { linearWeights, smoothness, weightsOnCells } from "../../../derive/volumes/weno.ts";
import { H, jetSymbol, show } from "../../../model/jets.ts";
import { named } from "../../../model/scheme/scheme.ts";
import { differentiate } from "../../../symbolic/differentiate.ts";
import { div, type Expr, sub } from "../../../symbolic/expr.ts";
import { range } from "../../../symbolic/lists.ts";
import { derivativeName, describeStencil, type StencilReport } from "./stencils.ts";

export interface VolumesReport {
  /** The order of the reconstruction on smooth data, away from extrema. */
  order: number;
  limiter?: LimiterFacts & {
    formula: string;
    /** For Sweby's diagram. */
    curve: { r: number[]; phi: number[] };
  };
  /** For the right face of cell j, from the leftmost stencil on. */
  weno?: { weight: string; linearWeights: string[]; candidates: StencilReport[]; smoothness: string[] };
  /** The slope that a wave to the right sees on smooth data. A limiter with a kink at r = 1 has one for each side. */
  slopes: StencilReport[];
  /** The definitions of the numerical flux, and last the flux itself. */
  flux: string[];
  variables: "conserved" | "characteristic";
}

const cell = (offset: number) => jetSymbol({ field: "u", x: 0, t: 0, shift: [offset] });

function slopesOf({ reconstruction }: VolumeScheme): StencilReport[] {
  const { reach, tangents = [undefined] } = reconstruction;
  return tangents.map((tangent, k) => {
    const face = (from: number) => reconstruction.smooth("right", (offset) => cell(from + offset), tangent);
    const slope = div(sub(face(0), face(-1)), H);
    const stencil: Stencil = stencilOf(
      -reach - 1,
      range(-reach - 1, reach).map((j): Expr => differentiate(slope, cell(j))),
    );
    const of = derivativeName(1) + (tangents.length > 1 ? `(r ${"<>"[k]} 1)` : "");
    return describeStencil(of, stencil, leadingTerms(stencil, IDENTITY, 1));
  });
}

function describeWeno(size: number, weight: string): VolumesReport["weno"] {
  const firsts = range(1 - size, 0);
  return {
    weight,
    linearWeights: linearWeights(EVEN, size, EVEN(0.5)).map(show),
    candidates: firsts.map((first, k) =>
      describeStencil(`p_${k}`, { first, weights: weightsOnCells(EVEN, first, size, EVEN(0.5)) }),
    ),
    smoothness: firsts.map((first) => show(smoothness(EVEN, first, range(first, first + size - 1).map(cell)))),
  };
}

export function describeVolumes(volumes: VolumeScheme): VolumesReport {
  const { scheme, declared, reconstruction } = volumes;
  const { order, reach, limiter } = reconstruction;
  const written = named(declared.reconstruct, scheme.library.reconstructions(), "reconstruction");
  const { definitions = {}, formula } = named(declared.flux, scheme.library.fluxes(), "numerical flux");
  const phi = limiter && limiterFunction(limiter, scheme);
  const r = range(-50, 300).map((k) => k / 100);
  return {
    order,
    ...(limiter && phi && { limiter: { formula: show(limiter), ...limiterFacts(phi), curve: { r, phi: r.map(phi) } } }),
    ...("weight" in written && { weno: describeWeno(reach + 1, String(written.weight)) }),
    slopes: slopesOf(volumes),
    flux: [...Object.entries(definitions), ["F", formula]].map((sides) => sides.join(" = ")),
    variables: declared.variables ?? "conserved",
  };
}
