// Writes docs/reference/catalogue.md from the declarations, and from what `inspect` derives of each.
import { createHash } from "node:crypto";
import { InputError, inspect, list } from "schemegen";
import { inherit, isSpectral } from "../../src/model/scheme/scheme.ts";
import { library } from "../../src/study/load/catalogue.ts";

/** A scheme's order is derived on the first of these that it takes, and failing them on the first of the catalogue. */
const GENERAL = ["rashidinia-burgers", "singh-parabola", "irk-klein-gordon-tangent", "kuramoto-sivashinsky"];
/** For schemes that are meant for something else. */
const MEANT_FOR = [
  [/^(adi-|lod-compact4-2d)/, "wu-variable-speed-2d"],
  [/^lod-compact4-3d/, "wu-variable-speed-3d"],
  [/^(fd2-leapfrog|taylor-|chain-)/, "irk-klein-gordon-tangent"],
  [/^(peaceman-|douglas|hundsdorfer-)/, "heat-plate"],
  [/^eyre/, "cahn-hilliard"],
  [/^fd2-strang/, "fisher-wave"],
  [/^quartic-/, "azizi-gardner-kink"],
  [/^structure-/, "tsuchiya-flat"],
  [/stefan/, "doedel-stefan-forced"],
  [/^fourier-strang/, "schrodinger-soliton"],
  [/^(ewi|gautschi4|multiscale)-/, "mauser-accuracy-box"],
  [/^limit-/, "mauser-accuracy-limit"],
  [/^normalized-/, "mauser-bound-state"],
  [/^polar-/, "mauser-accuracy-disk"],
];

const CLASSES = [
  ["Spectral methods", isSpectral],
  ["Galerkin methods with splines", ({ space }) => space.galerkin],
  ["Collocation with splines", ({ space }) => space.basis],
  ["Differences, by a formula over time levels", ({ time }) => time.formula],
  ["Differences, with a Runge-Kutta rule", () => true],
];

const model = (equation, initial, axes = ["x"]) => ({
  name: "model",
  equations: [equation],
  domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
  time: [0, 1],
  initial: { u: "sin(2*pi*x)", ...initial },
  boundary: "periodic",
});

function modelsIn(dimensions) {
  const axes = [..."xyz"].slice(0, dimensions);
  const waves = model(`u_tt = ${axes.map((axis) => `u_${axis}${axis}`).join(" + ")}`, { u_t: "0" }, axes);
  return dimensions > 1
    ? { [`waves in ${dimensions}-D`]: waves }
    : { diffusion: model("u_t = u_xx"), advection: model("u_t + u_x = 0"), waves };
}

const shelf = library();
const declarations = new Map(list().schemes.map(({ name }) => [name, inherit(shelf.scheme(name), shelf)]));

const ifTaken = (name, problem, options) =>
  inspect(name, problem, options).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });

async function firstTaken(name) {
  const meant = MEANT_FOR.filter(([pattern]) => pattern.test(name)).map(([, problem]) => problem);
  for (const problem of [...meant, ...GENERAL, ...list().problems.map((each) => each.name)]) {
    const inspection = await ifTaken(name, problem);
    if (inspection) return { problem, inspection };
  }
  throw new Error(`${name} takes no problem of the catalogue`);
}

function orderText({ space, time, boundary, startup }, claimed = {}) {
  const lower = (order, than) => typeof order === "number" && typeof than === "number" && order < than;
  const isOverstated = lower(space, claimed.space) || lower(time, claimed.time);
  const remark = (applies, text) => (applies ? ` (${text})` : "");
  return [
    `${space ?? "none found"} in space${remark(lower(boundary, space), `${boundary} at the ends`)}`,
    ` and ${time ?? "none found"} in time${remark(lower(startup, time), `${startup} with its start`)}`,
    isOverstated ? `, where it claims ${claimed.space} and ${claimed.time}` : "",
  ].join("");
}

const LIST = new Intl.ListFormat("en-GB");

const VERDICTS = {
  "stable for every step": "any step",
  "unstable for every step": "no step",
  "stable at its own step": "its own step",
};

/** A global basis has no search for the limit, but only a verdict on the step that it is given. */
function limitText({ stepLimit, stability }) {
  const { verdict, formula } = stepLimit ?? {};
  if (verdict) return VERDICTS[verdict] ?? (formula ? `\`dt <= ${formula}\`` : "a limited step");
  if (!stability) return "not analyzed";
  if (!stability.unstable) return "any step tried";
  return stability.stepLimit ? `\`dt <= ${stability.stepLimit.toPrecision(2)}\`` : "no step";
}

async function stabilityText(name, { problem, inspection }) {
  const limits = [];
  const declaration = declarations.get(name);
  const dimensions = declaration.time.directions ? Number(/\d(?=d$)/.exec(problem)) : 1;
  for (const [kind, each] of Object.entries(modelsIn(dimensions))) {
    const found = await ifTaken(name, each, isSpectral(declaration) ? { dt: 1 } : {});
    if (found) limits.push([kind, limitText(found)]);
  }
  if (!limits.length) return limitText(inspection);
  const kindsWith = (text) => limits.filter((limit) => limit[1] === text).map(([kind]) => kind);
  return [...new Set(limits.map(([, text]) => text))]
    .map((text) => `${text} for ${LIST.format(kindsWith(text))}`)
    .join("; ");
}

/** The authors and the year; or, with no year, all that comes before the title. */
const cited = (source) => /^.*?\(\d{4}\)|^.*?(?=, [A-Z]\S* (?!and ))/.exec(source)?.[0] ?? source;

const escaped = (text) => text.replace(/[*<]/g, "\\$&");

/** A scheme's heading and its list. The notes are the scheme's own, and not those that it inherits. */
export async function entryOf(name) {
  const { description, order, source = [] } = declarations.get(name);
  const taken = await firstTaken(name);
  const items = {
    Order: `${orderText(taken.inspection.order, order)}, on \`${taken.problem}\``,
    "Stable steps": await stabilityText(name, taken),
    Source: [source].flat().map(cited).join("; "),
  };
  const list = Object.entries(items).flatMap(([label, text]) => (text ? `- ${label}: ${text}.` : []));
  const notes = [shelf.scheme(name).notes ?? []].flat();
  return [`### ${name}`, escaped([`${description}.`, ...notes].join(" ")), list.join("\n")].join("\n\n");
}

function classes() {
  const titleOf = (name) => CLASSES.find(([, fits]) => fits(declarations.get(name)))[0];
  return CLASSES.toReversed()
    .map(([title]) => ({ title, names: [...declarations.keys()].filter((name) => titleOf(name) === title) }))
    .filter(({ names }) => names.length);
}

/** It changes with any declaration or tableau, and so tells at no cost that the page is stale. */
export function stamp() {
  const digest = createHash("sha256").update(JSON.stringify([...declarations, ...shelf.tableaux]));
  return `<!-- Written by \`npm run generate\` from the declarations (${digest.digest("hex").slice(0, 12)}). Do not edit. -->`;
}

const OPENING = `# The catalogue

Look here to choose a scheme. To see which of them take your own problem, and to copy one as a start for your own, run:

\`\`\`
npx schemegen list --for my-problem.yaml
npx schemegen new mine --from fd2-cn
\`\`\`

Each scheme is a short file in [schemes/](../../schemes), and [The papers](papers.md) says how much of each source can be
reproduced. The orders and the stability below are what [the analysis](../explanation/analysis.md) derives, with each
scheme's parameters at their defaults.

- The **order** is that of the whole step inside the domain, as \`schemegen inspect <scheme> <problem>\` gives it on the
  problem that is named. If the end rows or the start values allow less, or the scheme claims more, the entry says so.
  Boundary data that vary in time can also cost a Runge-Kutta rule some of its order.
- The **stable steps** come from von Neumann's analysis of diffusion (u_t = u_xx), advection (u_t + u_x = 0) and waves
  (u_tt = u_xx), on 64 periodic cells of [0, 1]. A spectral scheme is tried with dt = 1. An equation that the scheme refuses
  is left out, and if it refuses all three, the verdict is for its own problem. End rows and other terms can add modes that
  grow, so \`run\` checks each problem anew.`;

export async function page() {
  const parts = [stamp(), OPENING];
  for (const { title, names } of classes()) {
    parts.push(`## ${title}`);
    for (const name of names) parts.push(await entryOf(name));
  }
  return `${parts.join("\n\n")}\n`;
}
