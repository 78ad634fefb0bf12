/** All that the playground remembers, and the link that holds it. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

/** The second scheme of a comparison is the rival. */
export type Contender = "scheme" | "rival";
export type Owner = Contender | "problem";

export const TABS = ["analysis", "code", "convergence"] as const;

export interface State {
  /** The declarations, as YAML. */
  scheme: string;
  problem: string;
  rival?: string;
  cells: number;
  dt: number;
  /** The parameters that controls have changed, as `owner.name`. Only a scheme's may be words. */
  set: Record<string, number | string>;
  /** The field that the pictures show; by default the first. */
  quantity: string;
  tab: (typeof TABS)[number];
  /** The scheme whose analysis and code are shown. */
  subject: Contender;
  plain: boolean;
}

export const START: State = {
  scheme: `name: my-scheme
space:
  differences: { order: 4 }
time:
  tableau: rk4
`,
  problem: `name: wave-packet
equations: ["u_t + a*u_x = nu*u_xx"]
parameters: { a: 1, nu: 0.002, k: 12 }
definitions: { w: 1 + 16*nu*t, s: x - a*t }
domain: { x: [-2, 6] }
time: [0, 4]
initial: { u: exact }
boundary: periodic
exact:
  u: exp(-(4*s^2 + nu*k^2*t)/w)*cos(k*s/w)/sqrt(w)
`,
  cells: 160,
  dt: 0.02,
  set: {},
  quantity: "",
  tab: "analysis",
  subject: "scheme",
  plain: true,
};

export const contendersOf = ({ rival }: State): Contender[] => (rival === undefined ? ["scheme"] : ["scheme", "rival"]);

/** The characters of one declaration. */
export const MAX_TEXT = 20_000;
/** The characters of a link, and the bytes that it may unpack to. */
const MAX_LINK = 300_000;

export const linkOf = (state: State): string =>
  btoa(strFromU8(deflateSync(strToU8(JSON.stringify(state))), true))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");

const isText = (value: unknown) => typeof value === "string" && value.length <= MAX_TEXT;
const isPositive = (value: unknown) => Number.isFinite(value) && Number(value) > 0;
const isSetting = ([key, value]: [string, unknown]) =>
  Number.isFinite(value) || (/^(scheme|rival)\./.test(key) && isText(value));

const CHECKS: Record<keyof State, (value: unknown) => boolean> = {
  scheme: isText,
  problem: isText,
  rival: (value) => value === undefined || isText(value),
  cells: isPositive,
  dt: isPositive,
  set: (value) => value?.constructor === Object && Object.entries(value).every(isSetting),
  quantity: isText,
  tab: (value) => TABS.some((tab) => tab === value),
  subject: (value) => value === "scheme" || value === "rival",
  plain: (value) => typeof value === "boolean",
};

/** Anyone may have written a link, so only the known keys are taken, and only with values of their kind. */
export function stateOf(link: string): State | undefined {
  if (link.length > MAX_LINK) return undefined;
  try {
    const packed = strToU8(atob(link.replaceAll("-", "+").replaceAll("_", "/")), true);
    const given = { ...START, ...JSON.parse(strFromU8(inflateSync(packed, { out: new Uint8Array(MAX_LINK) }))) };
    if (!Object.entries(CHECKS).every(([key, check]) => check(given[key]))) return undefined;
    const state = Object.fromEntries(Object.keys(CHECKS).map((key) => [key, given[key]])) as unknown as State;
    return state.rival === undefined ? { ...state, subject: "scheme" } : state;
  } catch {
    return undefined;
  }
}

/** The settings that outlast an edit. A slider gives way when its parameter is written anew, or removed. */
export function settingsAfter(state: State, owner: Owner, text: string): State["set"] {
  const entries = (yaml = "") => [...yaml.matchAll(/([\p{L}\w]+)"?: *([^,{}\n]*)/gu)];
  const written = (name: string, yaml?: string) =>
    String(entries(yaml).flatMap(([, key, value]) => (key === name || key === "extends" ? value.trim() : [])));
  const kept = Object.entries(state.set).filter(([key]) => {
    const [whose, name] = key.split(".");
    return whose !== owner || written(name, state[owner]) === written(name, text);
  });
  return Object.fromEntries(kept);
}
