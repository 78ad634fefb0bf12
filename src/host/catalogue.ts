/** Where the catalogue lies in the package, on any host. */
import type { Kind } from "../study/host.ts";
import { entryOf } from "../symbolic/cache.ts";

/** A scheme's name does not hold its folder, so no two of them may have the same. */
const FOLDERS: Record<Kind, string[]> = {
  scheme: ["schemes/general", "schemes/papers", "schemes/textbook"],
  problem: ["problems"],
  tableau: ["schemes/tableaux"],
  reconstruction: ["schemes/reconstructions"],
  flux: ["schemes/fluxes"],
  paper: ["problems/published"],
};

/** A host's `catalogue`, from the files that it has in each folder of the package. */
export function catalogueOf(filesIn: (folder: string) => string[]): (kind: Kind) => ReadonlyMap<string, string> {
  const catalogues = new Map<Kind, ReadonlyMap<string, string>>();
  const named = (file: string) => [file.replace(/^.*[/\\]|\.\w+$/g, ""), file] as const;
  return (kind) =>
    entryOf(catalogues, kind, () => {
      const entries = FOLDERS[kind].flatMap((folder) => filesIn(folder).map(named));
      return new Map(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
    });
}
