/** The address of the page, which holds its state. */
import { attempt } from "../../src/study/attempt.ts";
import { linkOf, START, type State, stateOf } from "../state.ts";

/** Browsers limit how often an address may change, so writings are at least this many milliseconds apart. */
const INTERVAL = 350;

export class Address {
  private timer = 0;
  /** The link that the page had when it was left, if it has only been reloaded since. */
  private left?: string | null;

  constructor(private readonly state: () => State) {
    // A reload takes the address as it is, which may be a moment behind.
    addEventListener("pagehide", () => attempt(() => sessionStorage.setItem("link", linkOf(state()))));
    const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (visit?.type === "reload") this.left = attempt(() => sessionStorage.getItem("link"));
  }

  /** Gives nothing for a link that cannot be opened. */
  read(): State | undefined {
    const link = this.left ?? location.hash.slice(1);
    this.left = undefined;
    return link ? stateOf(link) : START;
  }

  write(): void {
    const written = this.state();
    history.replaceState(null, "", `#${linkOf(written)}`);
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => {
      this.timer = 0;
      if (this.state() !== written) this.write();
    }, INTERVAL);
  }

  /** Writes the state now, or else soon. */
  follow(): void {
    if (!this.timer) this.write();
  }

  /** Lets the browser's Back button return to the present state. */
  remember(): void {
    this.write();
    history.pushState(null, "");
  }
}
