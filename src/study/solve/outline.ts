/** What the declaration of a scheme says of its cost, read without checking or deriving it. It only has to rank schemes. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import type { Outline } from "../../analyze/cost/promise.ts";
import { attempt } from "../../host/node/cache.ts";
import { catalogue } from "../../host/node/locate.ts";

type Mapping = Record<string, unknown>;

const SECTIONS = /^(extends|order|space|time|boundary|rewrite):/;
const MAX_NESTING = 12;

const mapping = (value: unknown) => (typeof value === "object" && value !== null ? (value as Mapping) : {});
const parsed = new Map<string, Mapping>();

/** Parsing is the slow part, so the prose is left out, and a section that several files have is parsed once. */
function skim(file: string): Mapping {
  const text = attempt(() => readFileSync(file, "utf8")) ?? "";
  const read = (part: string) => {
    if (!parsed.has(part)) parsed.set(part, mapping(attempt(() => parse(part, { logLevel: "error" }))));
    return parsed.get(part);
  };
  const sections = text.split(/^(?=\w+:)/m).filter((section) => SECTIONS.test(section));
  return Object.assign({}, ...(sections.length ? sections : [text]).map(read));
}

/** The outline of each scheme of the catalogue, by its name. Whatever is wrong with a file is left for its derivation to say. */
export function outlines(): Map<string, Outline> {
  const [schemes, tableaux] = [catalogue("scheme"), catalogue("tableau")];
  const declared = (name: unknown, depth = 0): Mapping => {
    const file = schemes.get(String(name));
    const own = file && depth < MAX_NESTING ? skim(file) : {};
    const parent = own.extends ? declared(own.extends, depth + 1) : {};
    const keys = Object.keys({ ...parent, ...own });
    return Object.fromEntries(keys.map((key) => [key, { ...mapping(parent[key]), ...mapping(own[key]) }]));
  };
  const named = new Map<string, unknown>();
  const tableauOf = (given: unknown) => {
    if (typeof given !== "string") return given;
    if (!named.has(given))
      named.set(
        given,
        attempt(() => parse(readFileSync(tableaux.get(given) ?? "", "utf8"))),
      );
    return named.get(given);
  };
  return new Map(
    [...schemes.keys()].map((name) => {
      const { space = {}, time, ...rest } = declared(name);
      return [
        name,
        { ...rest, space, time: { ...mapping(time), tableau: tableauOf(mapping(time).tableau) } } as Outline,
      ];
    }),
  );
}
