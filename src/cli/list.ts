import { capitalized } from "../analyze/figures.ts";
import { InputError } from "../numerics/errors.ts";
import { labelled, part } from "../report/document/blocks.ts";
import { candidateBlocks } from "../report/document/choice.ts";
import type { CandidateOptions } from "../study/solve/options.ts";
import { addSetting, command, type Flags, output } from "./shared.ts";

export const listCommand = command("list", "show the catalogue, or the schemes for a problem")
  .option("--for <problem>", "show which schemes apply to this problem, and why the others do not")
  .option("--set <name=value>", "with --for, set a parameter of the problem; may be repeated", addSetting)
  .option("--tol <tolerance>", "with --for, rank the schemes for this tolerance (default: 1e-4)")
  .action(async (flags: Flags & CandidateOptions & { for?: string }) => {
    if (flags.for !== undefined) {
      const found = await (await import("../study/solve/candidates.ts")).candidates(flags.for, flags);
      return output(flags, found, () => candidateBlocks(found));
    }
    if (flags.set || flags.tol) throw new InputError("--set and --tol are for a problem.", "Name it with --for.");
    const listing = (await import("../study/load/catalogue.ts")).list();
    output(flags, listing, () =>
      Object.entries(listing).map(([kind, entries]) =>
        part(capitalized(kind), labelled(entries.map(({ name, description }) => [name, description]))),
      ),
    );
  });
