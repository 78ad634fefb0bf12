/** Where the catalogue lies in the package, on any host. */
import type { Kind } from "../study/host.ts";

/** A scheme's name does not hold its folder, so no two of them may have the same. */
export const FOLDERS: Record<Kind, string[]> = {
  scheme: ["schemes/general", "schemes/papers", "schemes/textbook"],
  problem: ["problems"],
  tableau: ["schemes/tableaux"],
  reconstruction: ["schemes/reconstructions"],
  flux: ["schemes/fluxes"],
  paper: ["problems/published"],
};
