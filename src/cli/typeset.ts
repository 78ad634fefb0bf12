/** `--latex` and `--html`, for the commands whose result is a report. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { checkTargets, commit } from "../host/node/files.ts";
import { textOf } from "../report/print/text.ts";
import type { Trial } from "../study/inspect/trial.ts";
import { html, latex, reportOf, type Typesettable } from "../study/inspect/typeset.ts";
import { type Flags, output } from "./shared.ts";

/** A file, or true for standard output. */
export interface TypesetFlags extends Flags {
  latex?: string | true;
  html?: string | true;
}

/** Since the file may be left out, the name of a scheme could be taken for it. Its extension tells them apart. */
const fileEnding = (extension: string) => (file: string) => {
  if (!file.toLowerCase().endsWith(extension))
    throw new InvalidArgumentError(`End the name in ${extension}, or put the option last to print instead.`);
  return file;
};

export const withTypesetting = <Kind extends Command>(command: Kind): Kind =>
  command
    .addOption(new Option("--latex [file]", "write it as a LaTeX article").argParser(fileEnding(".tex")))
    .addOption(new Option("--html [file]", "write it as one page that works offline").argParser(fileEnding(".html")))
    .hook("preAction", (self) => {
      const printed = ["json", "latex", "html"].filter((name) => self.getOptionValue(name) === true);
      if (printed.length > 1)
        self.error(
          `error: --${printed.join(" and --")} cannot share standard output. Give --${printed.at(-1)} a file.`,
        );
      const { latex, html, from } = self.opts();
      checkTargets(
        [latex, html].filter((file) => typeof file === "string"),
        [...self.args, from],
      );
    });

/** Prints the report as `output` does, unless a typeset one takes its place. */
export async function typesetOutput(flags: TypesetFlags, data: Typesettable, trial?: Trial) {
  const texts: [string | true, string][] = [];
  if (flags.latex) texts.push([flags.latex, await latex(data)]);
  if (flags.html) texts.push([flags.html, await html(data, trial)]);
  commit(texts.filter((entry): entry is [string, string] => entry[0] !== true));
  for (const [file, content] of texts) if (file === true) process.stdout.write(content);
  // The report comes last, so that standard output stays one JSON document if a file cannot be written.
  if (flags.json) output(flags, data, () => []);
  else if (!texts.length) process.stdout.write(textOf((await reportOf(data)).blocks));
}
