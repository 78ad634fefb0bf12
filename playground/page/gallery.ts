/** The gallery: a card for each entry of the catalogue. */
import type { Owner, State } from "../state.ts";
import { byId, create } from "./dom.ts";

type Kind = "scheme" | "problem";
export type Shelves = Record<Kind, ReadonlyMap<string, string>>;

/** A run that shows an entry off. scripts/gallery.js finds these. */
interface Card extends Record<Kind, string> {
  cells: number;
  dt?: number;
  picture: string;
}

let cards: Promise<Record<string, Card | undefined>> | undefined;

/** The line that ties a file to its schema means nothing here. */
const tidy = (text = "") => text.replace(/^# yaml-language-server.*\n/, "");

/** What choosing an entry changes. For one editor, the other keeps its text; otherwise the entry brings its partner. */
function changeOf(shelves: Shelves, kind: Kind, name: string, card?: Card, only?: Owner): Partial<State> {
  const text = tidy(shelves[kind].get(name));
  const grid = card && { cells: card.cells, ...(card.dt && { dt: card.dt }) };
  if (only || !card) return { [only ?? kind]: text, ...(kind === "problem" && grid) };
  const [scheme, problem] = (["scheme", "problem"] as const).map((each) => tidy(shelves[each].get(card[each])));
  return { scheme, problem, rival: undefined, subject: "scheme", ...grid };
}

export async function openGallery(shelves: Shelves, choose: (change: Partial<State>) => void, only?: Owner) {
  cards ??= fetch("gallery.json").then((response) => response.json());
  const known = await cards.catch(() => ({}) as Record<string, undefined>);
  const [dialog, search] = [byId<HTMLDialogElement>("gallery"), byId<HTMLInputElement>("search")];

  function cardOf(kind: Kind, name: string, text: string): HTMLElement {
    const card = known[`${kind} ${name}`];
    const description = /^description: ["']?(.*?)["']?$/m.exec(text)?.[1] ?? "";
    const onclick = () => {
      dialog.close();
      choose(changeOf(shelves, kind, name, card, only));
    };
    const picture = card ? create("img", { src: card.picture, alt: "" }) : create("i");
    return create(
      "button",
      { className: "card", onclick },
      picture,
      create("b", {}, name),
      create("small", {}, description),
    );
  }

  const kinds: Kind[] = only ? [only === "problem" ? only : "scheme"] : ["problem", "scheme"];
  const headings = {
    problem: ["Problems", "The solution in space and time, or in the plane at the end"],
    scheme: ["Schemes", "The error on a problem that suits it, or the solution where no exact one is known"],
  };
  const groups = kinds.flatMap((kind) => [
    create("h3", {}, `${headings[kind][0]} `, create("small", {}, headings[kind][1])),
    create("div", { className: "cards" }, ...[...shelves[kind]].map(([name, text]) => cardOf(kind, name, text))),
  ]);
  byId("shelves").replaceChildren(...groups);
  search.value = "";
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const card of dialog.querySelectorAll<HTMLElement>(".card"))
      card.hidden = !words.every((word) => card.textContent?.toLowerCase().includes(word));
  };
  byId("close").onclick = () => dialog.close();
  dialog.showModal();
}
