/** The gallery: a card for each entry of the catalogue. */
import type { Entry } from "../worker/cards.ts";
import { byId, create } from "./dom.ts";
import { Lane, once } from "./lane.ts";

const SHELVES = {
  problem: ["Problems", "The solution in space and time, or in the plane at the end"],
  scheme: ["Schemes", "The error on a problem that suits it, or the solution where no exact one is known"],
};

/** The milliseconds after which a card goes without its picture, so that others get theirs. */
const PATIENCE = 20_000;

/** A description may be quoted, or folded over several lines. */
const descriptionOf = (text: string) =>
  (/^description: *(?:[>|]-?)?(.*(?:\n +.*)*)/m.exec(text)?.[1] ?? "").trim().replace(/^(["'])(.*)\1$/s, "$2");

export class Gallery {
  private readonly dialog = byId<HTMLDialogElement>("gallery");
  private readonly search = byId<HTMLInputElement>("search");
  private readonly cards = new Map<Element, { kind: Entry; name: string }>();
  /** The cards that are in sight and have no picture yet. */
  private readonly wanted = new Set<Element>();
  private readonly idle = Array.from({ length: navigator.hardwareConcurrency > 3 ? 3 : 2 }, () => new Lane());
  private readonly visibility = new IntersectionObserver(
    (changes) => {
      for (const { target, isIntersecting } of changes) this.wanted[isIntersecting ? "add" : "delete"](target);
      for (const lane of this.idle.splice(0, this.wanted.size)) this.draw(lane);
    },
    { root: byId("shelves"), rootMargin: "0px 0px 200px" },
  );
  private choose: (kind: Entry, name: string) => void = () => {};

  constructor(texts: (kind: Entry) => ReadonlyMap<string, string>) {
    for (const kind of ["problem", "scheme"] as const) {
      const cards = [...texts(kind)].map(([name, text]) => this.cardOf(kind, name, text));
      const [title, caption] = SHELVES[kind];
      const heading = create("h3", {}, `${title} `, create("small", {}, caption));
      byId("shelves").append(
        create("div", { id: `${kind}-shelf` }, heading, create("div", { className: "cards" }, ...cards)),
      );
      byId(`${kind}-jump`).onclick = () => heading.scrollIntoView();
    }
    this.search.oninput = () => this.filter();
    byId("close").onclick = () => this.dialog.close();
  }

  open(choose: Gallery["choose"], only?: Entry): void {
    this.choose = choose;
    for (const kind of Object.keys(SHELVES)) {
      byId(`${kind}-shelf`).hidden = only !== undefined && only !== kind;
      byId(`${kind}-jump`).hidden = only !== undefined;
    }
    this.search.value = "";
    this.filter();
    this.dialog.showModal();
  }

  private filter(): void {
    const words = this.search.value.toLowerCase().split(/\s+/);
    for (const card of this.cards.keys())
      card.toggleAttribute("hidden", !words.every((word) => card.textContent?.toLowerCase().includes(word)));
    byId("nothing").hidden = Boolean(this.dialog.querySelector("#shelves > :not([hidden]) .card:not([hidden])"));
  }

  private cardOf(kind: Entry, name: string, text: string): HTMLElement {
    const onclick = () => {
      this.dialog.close();
      this.choose(kind, name);
    };
    const words = [create("b", {}, name), " ", create("small", {}, descriptionOf(text))];
    const card = create(
      "button",
      { className: "card", onclick },
      create("i", { className: "waiting", ariaHidden: "true" }),
      ...words,
    );
    this.cards.set(card, { kind, name });
    this.visibility.observe(card);
    return card;
  }

  private async draw(lane: Lane): Promise<void> {
    while (this.dialog.open) {
      const [card, entry] = [...this.cards].find(([each]) => this.wanted.has(each)) ?? [];
      if (!card || !entry) break;
      this.wanted.delete(card);
      this.visibility.unobserve(card);
      // An entry that cannot run has no picture. Opening it tells why.
      const timer = setTimeout(() => lane.stop(), PATIENCE);
      const src = await once(lane, "picture", entry.kind, entry.name).catch(() => undefined);
      clearTimeout(timer);
      card.firstChild?.replaceWith(src ? create("img", { src, alt: "" }) : create("i"));
    }
    this.idle.unshift(lane);
  }
}
