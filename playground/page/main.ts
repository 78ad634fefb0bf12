/** The page. Every change goes through `update`, which shows the state, keeps it in the link, and starts what it outdates. */
import problemSchema from "../../schemas/problem.json" with { type: "json" };
import schemeSchema from "../../schemas/scheme.json" with { type: "json" };
import { sheet } from "../../src/report/plot/svg.ts";
import { type Contender, MAX_TEXT, type Owner, START, type State, settingsAfter, TABS } from "../state.ts";
import type { Verdict } from "../worker/analysis.ts";
import type { Entry } from "../worker/cards.ts";
import type { Fault } from "../worker/main.ts";
import { Address } from "./address.ts";
import { byId, create, save, showMarkup } from "./dom.ts";
import { codeView, declarationEditor, markFault, setText } from "./editor.ts";
import { Gallery } from "./gallery.ts";
import { Failure, Lane, once } from "./lane.ts";
import { Player } from "./player.ts";
import type { Schema } from "./schema.ts";
import { Sliders } from "./sliders.ts";

/** The milliseconds of quiet that end an edit. */
const TYPING = 40;
const OWNERS = { scheme: "Scheme", rival: "Second scheme", problem: "Problem" };
const RESULTS = ["pictures", "scheme-verdict", "rival-verdict", "report", "source", "studies"];
/** The keys whose values are names from the catalogue. */
const NAMED = {
  extends: "scheme",
  initialFrom: "problem",
  tableau: "tableau",
  reconstruction: "reconstruction",
  flux: "flux",
} as const;

let state = START;
/** Counts the changes that outdate the results. Work that began before the latest may still bring some, which are ignored. */
let revision = 0;
/** The revision whose fault is shown. */
let faultyRevision: number | undefined;
/** The state whose analysis is wanted. */
let analyzed: State | undefined;
/** Waits for the end of an edit. */
let timer = 0;
const verdicts = new Map<Contender, Verdict>();
/** The text of each entry, by its kind and its name. */
const catalogue = new Map<string, ReadonlyMap<string, string>>();
const [analysisLane, catalogueLane] = [new Lane(), new Lane()];
const player = new Player(() => state, verdicts, run);
const address = new Address(() => state);
const code = codeView(byId("source"));
const sliders = new Sliders((key, value) =>
  update(key.includes(".") ? { set: { ...state.set, [key]: value } } : { [key]: value }),
);

const editors = (Object.keys(OWNERS) as Owner[]).map((owner) => {
  const view = declarationEditor(byId(`${owner}-text`), OWNERS[owner], {
    schema: (owner === "problem" ? problemSchema : schemeSchema) as unknown as Schema,
    names: (key) => catalogue.get(NAMED[key as keyof typeof NAMED])?.keys() ?? [],
    onEdit: (text) => update({ [owner]: text, set: settingsAfter(state, owner, text) }, TYPING),
    onTooLong: () => tell(`A declaration may have up to ${MAX_TEXT} characters here.`),
  });
  byId(`${owner}-choose`).onclick = () => browse(owner);
  return { owner, view };
});

function tell(words: string): void {
  byId("notice").replaceChildren(create("p", {}, words));
}

/** A fault stands under the editor that it lies in, and any other above the pictures. */
function showFault(fault?: Fault): void {
  faultyRevision = fault && revision;
  const at = editors.find(({ owner }) => fault?.source?.startsWith(`${owner}.yaml`));
  for (const { owner, view } of editors) {
    const inside = owner === at?.owner ? fault : undefined;
    markFault(view, inside);
    byId(`${owner}-fault`).textContent = inside?.message ?? "";
  }
  byId("fault").textContent = at ? "" : (fault?.message ?? "");
}

function failed(error: unknown): void {
  if (!(error instanceof Failure)) throw error;
  // The parameter of a slider is gone, perhaps with the scheme that this one extends.
  if (error.fault.path?.[0] === "set" && Object.keys(state.set).length) update({ set: {} });
  else showFault(error.fault);
}

/** What is shown of an older state is marked as stale until its successor comes. */
function setStale(stale: boolean, ...ids: string[]): void {
  for (const id of ids) byId(id).classList.toggle("stale", stale);
}

function outdate(): void {
  [revision, analyzed] = [revision + 1, undefined];
  setStale(true, ...RESULTS);
}

function showLimit(): void {
  const limits = [...verdicts.values()].flatMap(({ limit }) => limit ?? []);
  sliders.showLimit(limits.length ? Math.min(...limits) : undefined);
}

function run(): void {
  const started = revision;
  const onControls: Parameters<Player["start"]>[0] = (controls) => {
    if (started !== revision) return;
    if (faultyRevision !== revision) showFault();
    sliders.show(controls, state);
    if (verdicts.size) showLimit();
  };
  player
    .start(onControls, () => started === revision && setStale(false, "pictures"))
    .catch((error) => started === revision && failed(error));
}

function showVerdict(verdict: Verdict): void {
  verdicts.set(verdict.contender, verdict);
  const row = byId(`${verdict.contender}-verdict`);
  showMarkup(row, [verdict.summary]);
  row.dataset.name = state.rival === undefined ? "" : verdict.name;
  setStale(false, row.id);
  showLimit();
  player.redraw();
}

/** The report is long, so a row of buttons leads to its sections. */
function showReport(sections: string[]): void {
  showMarkup(byId("report"), sections);
  const headings = () => [...byId("report").querySelectorAll("section > h2")];
  const titles = headings().map(({ textContent }) => textContent?.replace(/(,| of| numbers).*/, "") ?? "");
  if (byId("contents").textContent === titles.join("")) return;
  const button = (title: string, k: number) =>
    create("button", { onclick: () => headings()[k].parentElement?.scrollIntoView() }, title);
  byId("contents").replaceChildren(...titles.map(button));
}

async function analyze(): Promise<void> {
  const wanted = state;
  const isCurrent = () => wanted === analyzed;
  analyzed = wanted;
  byId("results").ariaBusy = "true";
  try {
    for await (const part of analysisLane.run("analysis", [wanted])) {
      if (!isCurrent()) return;
      if (part.verdict) showVerdict(part.verdict);
      if (part.code) setText(code, part.code);
      if (part.sections) showReport(part.sections);
      if (part.code || part.sections) setStale(false, part.code ? "source" : "report");
    }
    if (wanted.tab !== "convergence" || !isCurrent()) return;
    const studies: string[] = [];
    for await (const study of analysisLane.run("convergence", [wanted])) {
      if (!isCurrent()) return;
      studies.push(study);
      showMarkup(byId("studies"), studies);
      setStale(false, "studies");
    }
  } catch (error) {
    if (isCurrent()) failed(error);
  } finally {
    if (isCurrent()) byId("results").ariaBusy = "false";
  }
}

function update(change: Partial<State>, delay = 0): void {
  const changed = (...keys: (keyof State)[]) => keys.some((key) => key in change);
  state = { ...state, ...change };
  for (const { owner, view } of editors) if (changed(owner)) setText(view, state[owner] ?? "");
  document.body.classList.toggle("comparing", state.rival !== undefined);
  byId("compare").ariaPressed = String(state.rival !== undefined);
  Object.assign(byId("subject"), { value: state.subject, hidden: state.tab === "convergence" });
  byId<HTMLInputElement>("plain").checked = state.plain;
  for (const tab of TABS) {
    Object.assign(byId(`${tab}-tab`), {
      ariaSelected: String(tab === state.tab),
      tabIndex: tab === state.tab ? 0 : -1,
    });
    byId(tab).hidden = tab !== state.tab;
  }
  address.follow();

  if (changed("scheme", "rival", "problem", "cells", "dt", "set")) {
    outdate();
    clearTimeout(timer);
    timer = window.setTimeout(() => {
      verdicts.clear();
      run();
      analyze();
    }, delay);
  } else if (changed("tab", "subject", "plain")) {
    if (changed("subject")) setStale(true, "report", "source");
    analyze();
  } else player.redraw();
}

function readLink(): void {
  const linked = address.read();
  if (!linked) tell("This link is damaged or too large, so it was not opened.");
  update({ rival: undefined, ...(linked ?? state) });
}

/** The catalogue comes from the Worker that has the least to do. */
let catalogueLoaded: Promise<void> | undefined;
function loadCatalogue(): Promise<void> {
  catalogueLoaded ??= (async () => {
    for (const kind of Object.values(NAMED))
      catalogue.set(kind, (await once(catalogueLane, "catalogue", kind)) ?? new Map());
  })();
  return catalogueLoaded;
}

let gallery: Gallery | undefined;

/** For one editor, the others keep their texts. Otherwise an entry brings its partner. */
async function browse(only?: Owner): Promise<void> {
  await loadCatalogue();
  gallery ??= new Gallery((kind) => catalogue.get(kind) ?? new Map());
  const choose = async (kind: Entry, name: string) => {
    const alone = { [only ?? kind]: catalogue.get(kind)?.get(name) };
    outdate();
    const run = only && kind === "scheme" ? undefined : await once(catalogueLane, "opening", kind, name).catch(failed);
    const grid = run && { cells: run.cells, dt: run.dt };
    const change = run && !only ? { ...run, rival: undefined, subject: "scheme" as const } : { ...alone, ...grid };
    address.remember();
    const kept = Object.entries(state.set).filter(([key]) => !(key.split(".")[0] in change));
    player.resume();
    byId(state.tab).scrollTo(0, 0);
    update({ ...change, set: Object.fromEntries(kept) });
  };
  gallery.open(choose, only === "rival" ? "scheme" : only);
}

async function download(what: string): Promise<void> {
  const name = verdicts.get(state.subject)?.name ?? "scheme";
  if (what === "solver" || what === "latex") {
    await loadCatalogue();
    const text = await once(catalogueLane, "written", state, what).catch(failed);
    if (text) save(`${name}.${what === "solver" ? "ts" : "tex"}`, text);
  } else if (what === "declarations") {
    for (const { owner } of editors) if (state[owner]) save(`${owner}.yaml`, state[owner]);
  } else if (!player.scene?.pictures) tell("There is no solution to save yet.");
  else if (what === "data")
    player.withTables(({ runs }) => {
      for (const { label, table = "" } of runs) save(`${label}.csv`, table);
    });
  else {
    const panel = [...byId(state.tab).querySelectorAll("figure > svg")];
    const others = panel.map((svg) => new XMLSerializer().serializeToString(svg));
    save(`${name}.svg`, sheet(byId("clock").textContent ?? "", [...player.scene.pictures, ...others]));
  }
}

byId("browse").onclick = () => browse();
byId("compare").onclick = () =>
  state.rival === undefined ? browse("rival") : update({ rival: undefined, subject: "scheme" });
byId("share").onclick = async () => {
  address.write();
  const copied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  tell(copied ? "The link is copied. It holds all that you see." : "The address of this page holds all that you see.");
};
byId("stop").onclick = () => {
  clearTimeout(timer);
  analyzed = undefined;
  for (const each of [analysisLane, catalogueLane, player]) each.stop();
  byId("results").ariaBusy = "false";
  tell("Stopped. Any change starts the work again.");
};
for (const button of byId("downloads").querySelectorAll("button"))
  button.onclick = () => {
    byId("downloads").hidePopover();
    download(button.value);
  };
for (const [k, tab] of TABS.entries()) {
  byId(`${tab}-tab`).onclick = () => update({ tab });
  byId(`${tab}-tab`).onkeydown = ({ key }) => {
    const step = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[key];
    if (!step) return;
    update({ tab: TABS[(k + step) % TABS.length] });
    byId(`${state.tab}-tab`).focus();
  };
}
byId("subject").onchange = () => update({ subject: byId<HTMLSelectElement>("subject").value as Contender });
byId("quantity").onchange = () => update({ quantity: byId<HTMLSelectElement>("quantity").value });
byId("plain").onchange = () => update({ plain: byId<HTMLInputElement>("plain").checked });
byId("editors").addEventListener("focusin", loadCatalogue);
addEventListener("hashchange", readLink);
readLink();
