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

/** Unlike `replaceChildren`, this leaves alone the children that stay, which so keep their focus. */
export function showChildren(parent: HTMLElement, children: readonly Element[]): void {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  for (const [k, child] of children.entries())
    if (parent.children[k] !== child) parent.insertBefore(child, parent.children[k] ?? null);
}

/** The options of a menu are replaced only if they have changed, since that would close it. */
export function showOptions(menu: HTMLSelectElement, values: readonly string[], chosen: string): void {
  if (String([...menu.options].map(({ value }) => value)) !== String(values))
    menu.replaceChildren(...values.map((value) => new Option(value, value)));
  if (menu.value !== chosen && values.includes(chosen)) menu.value = chosen;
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
  showChildren(parent, children);
}

export function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  create("a", { href, download: name.replace(/[^\w.-]+/g, "-") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
