import { section, table } from "../report/layout.ts";
import { command, type Flags, output } from "./shared.ts";

export const listCommand = command("list", "show the catalogue").action(async (flags: Flags) => {
  const listing = (await import("../runtime/catalogue.ts")).list();
  output(flags, listing, () =>
    Object.entries(listing).flatMap(([kind, entries]) =>
      section(
        kind.replace(/^./, (letter) => letter.toUpperCase()),
        table(entries.map(({ name, description }) => [name, description])),
      ),
    ),
  );
});
