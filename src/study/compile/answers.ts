/** The cache of what is found about declarations. Its keys cover their texts and their tables, and reading it derives nothing. */

import type { Settings } from "../../model/settings.ts";
import type { Detail } from "../../numerics/module/setup.ts";
import { attempt } from "../attempt.ts";
import { host, isCodeFile, type Kind, tablePathsIn } from "../host.ts";
import type { ProblemInput, SchemeInput } from "../load/prepare.ts";

/** What stands for a declaration in a key: the file with its text, or else the data. */
function contentOf(kind: Kind, input: string | object): unknown {
  if (typeof input !== "string") return input;
  const file = host.find(kind, input);
  return [file, attempt(() => host.readTyped(file))];
}

/** Gives a function that reads the files of a problem's tables, so that no result is taken for that of other rows. */
export async function tableTexts(problem: ProblemInput): Promise<() => unknown[]> {
  // A run from the cache reads no YAML unless it must.
  const text = typeof problem === "string" && attempt(() => host.readTyped(host.find("problem", problem)).text);
  if (typeof problem === "string" ? !/tables/i.test(text || "") : tablePathsIn(problem).length === 0) return () => [];
  const { data, file } = await (await import("../load/catalogue.ts")).load("problem", problem);
  return () => tablePathsIn(data).map((path) => attempt(() => host.readTable(path, file).text));
}

/** A file of code may import others, or look at anything at all, so it is replaced by the data that it gives. */
export async function withCodeRun<T extends object>(kind: Kind, input: string | T): Promise<string | T> {
  if (typeof input !== "string" || !isCodeFile(host.find(kind, input))) return input;
  const { data } = await (await import("../load/catalogue.ts")).load(kind, input);
  // A problem that starts from another finds that beside its own file, and is never cached.
  return typeof data === "object" && data !== null && !("initialFrom" in data) ? (data as T) : input;
}

/** `settings` are all that the answers depend on beside the declarations. Without them, nothing is cached. */
export async function answersAbout(
  givenSchemes: readonly SchemeInput[],
  givenProblem: ProblemInput,
  settings?: object,
) {
  const schemes = await Promise.all(givenSchemes.map((scheme) => withCodeRun("scheme", scheme)));
  const problem = await withCodeRun("problem", givenProblem);
  const tables = await tableTexts(problem);
  const contents = () => [
    ...schemes.map((each) => contentOf("scheme", each)),
    contentOf("problem", problem),
    ...tables(),
  ];
  const currentKey = () => settings && host.keyOf(...contents(), JSON.stringify(settings));
  const key = currentKey();
  /** What `find` gives, which must be plain JSON data. It is not kept if a declaration has been edited meanwhile. */
  const answer = <T>(question: string, find: () => Promise<T>, keep = () => true): Promise<T> =>
    host.cached(key && `${key} ${question}`, find, () => keep() && key === currentKey());
  return { schemes, problem, answer };
}

/** What the data of a problem ask of an adaptive mesh, in a run to some time with this tolerance. */
export async function detailFor(
  input: ProblemInput,
  parameters: Settings = {},
  tol: number,
  until?: number,
): Promise<Detail> {
  const { problem, answer } = await answersAbout([], input, { parameters, tol, until });
  return answer("detail", async () => {
    const { detailOf } = await import("../../analyze/problem/features/detail.ts");
    const posed = await (await import("../load/posed.ts")).posed(problem, parameters, tol, until);
    return detailOf(posed.problem, posed.span, posed.features);
  });
}
