/** The few things that every part of the page does with the document. */

export const byId = <Type extends HTMLElement = HTMLElement>(id: string) => document.getElementById(id) as Type;

/** Strings among the children become text, never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const shown = new WeakMap<Element, string>();

/**
 * Shows what the printers of the Worker wrote. They escape whatever a user typed, and nothing else may come here.
 * A piece that has not changed keeps its element, and so stays unfolded.
 */
export function showMarkup(parent: HTMLElement, pieces: readonly string[]): void {
  const old = new Map([...parent.children].map((child) => [shown.get(child), child]));
  const children = pieces.map((markup) => {
    const child = old.get(markup) ?? create("div", { innerHTML: markup });
    old.delete(markup);
    shown.set(child, markup);
    return child;
  });
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  for (const [k, child] of children.entries())
    if (parent.children[k] !== child) parent.insertBefore(child, parent.children[k] ?? null);
}

export function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  create("a", { href, download: name.replace(/[^\w.-]+/g, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const short = (value: number, digits = 3): string => {
  const rounded = Number(value.toPrecision(digits));
  return rounded && Math.abs(Math.log10(Math.abs(rounded))) > 4 ? rounded.toExponential() : String(rounded);
};
