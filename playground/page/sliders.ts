/** The sliders for dt, the cells and each parameter. Each has a field beside it, which takes any number. A parameter that is a word has a menu. */

import { brief } from "../../src/analyze/figures.ts";
import type { Owner, State } from "../state.ts";
import type { Controls } from "../worker/simulation.ts";
import { byId, create, showChildren, showOptions } from "./dom.ts";

interface Range {
  key: string;
  label: string;
  value: number;
  ends: readonly [number, number];
  /** The slider moves the logarithm. Both ends then have one sign. */
  log: boolean;
  whole?: boolean;
}

const NOTCHES = 200;

const namesOf = (owner: Owner, name: string) => ({
  key: `${owner}.${name}`,
  label: owner === "problem" ? name : `${name} (${owner === "rival" ? "2nd" : "scheme"})`,
});

function rangesOf({ span, maxCells, parameters }: Controls, state: State): Range[] {
  const ranges = parameters.map(({ owner, name, value, declared, whole }): Range => {
    // A scheme's parameter up to 1 is most often a weight, for which both 0 and 1 matter.
    const weight = owner !== "problem" && !whole && (declared === 0 || (declared >= 0.1 && declared <= 1));
    const ends = weight ? ([0, 1] as const) : declared ? ([declared / 10, declared * 10] as const) : ([-1, 1] as const);
    return { ...namesOf(owner, name), value, ends, whole, log: !weight && declared !== 0 };
  });
  if (maxCells)
    ranges.unshift({
      key: "cells",
      label: "cells",
      value: state.cells,
      ends: [8, Math.min(maxCells, 2048)],
      log: true,
      whole: true,
    });
  if (span) ranges.unshift({ key: "dt", label: "dt", value: state.dt, ends: [span / 1e5, span / 4], log: true });
  return ranges;
}

function shareOf({ ends: [low, high], log }: Range, value: number): number {
  const share = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(Math.max(share || 0, 0), 1);
}

function valueAt({ ends: [low, high], log, whole }: Range, share: number): number {
  const value = log ? low * (high / low) ** share : low + share * (high - low);
  return whole ? Math.max(Math.round(value), 1) : Number(value.toPrecision(3));
}

class Slider {
  readonly track = create("input", { type: "range", min: "0", max: String(NOTCHES) });
  readonly field = create("input", { type: "number", step: "any" });
  readonly note = create("small");
  readonly element: HTMLElement;

  constructor(
    public range: Range,
    onChange: (value: number) => void,
  ) {
    const { track, field } = this;
    [track.ariaLabel, field.ariaLabel] = [range.label, `Value of ${range.label}`];
    this.element = create(
      "div",
      { className: "slider", title: range.label },
      create("span", {}, range.label, this.note),
      field,
      track,
    );
    const take = (value: number) => {
      this.show({ ...this.range, value });
      onChange(value);
    };
    track.oninput = () => take(valueAt(this.range, track.valueAsNumber / NOTCHES));
    field.onchange = () => {
      const value = field.valueAsNumber;
      if (range.key.includes(".") ? Number.isFinite(value) : value > 0) take(value);
      else this.show(this.range);
    };
  }

  show(range: Range): void {
    this.range = range;
    // Several notches may round to one value, and a key must be able to pass through them.
    if (valueAt(range, this.track.valueAsNumber / NOTCHES) !== range.value)
      this.track.valueAsNumber = Math.round(NOTCHES * shareOf(range, range.value));
    this.track.ariaValueText = this.field.value = brief(range.value, 6);
  }
}

export class Sliders {
  private all = new Map<string, Slider>();
  private menus = new Map<string, HTMLElement>();

  constructor(private readonly onChange: (key: string, value: number | string) => void) {}

  /** A control that stays keeps its element, and so the pointer and the focus, while the run starts again. */
  show(controls: Controls, state: State): void {
    const sliders = rangesOf(controls, state).map((range) => {
      const slider = this.all.get(range.key) ?? new Slider(range, (value) => this.onChange(range.key, value));
      slider.show(range);
      return [range.key, slider] as const;
    });
    this.all = new Map(sliders);
    this.menus = new Map(controls.choices.map((choice) => this.menuFor(choice)));
    showChildren(byId("sliders"), [...sliders.map(([, { element }]) => element), ...this.menus.values()]);
  }

  private menuFor({ owner, name, word, cases }: Controls["choices"][number]): [string, HTMLElement] {
    const { key, label } = namesOf(owner, name);
    const element =
      this.menus.get(key) ?? create("label", { className: "slider" }, create("span", {}, label), create("select"));
    const menu = element.lastChild as HTMLSelectElement;
    showOptions(menu, cases, word);
    menu.onchange = () => this.onChange(key, menu.value);
    return [key, element];
  }

  /** Colours the steps that the analysis finds unstable. */
  showLimit(limit?: number): void {
    const slider = this.all.get("dt");
    if (!slider) return;
    slider.track.style.setProperty("--limit", limit ? `${100 * shareOf(slider.range, limit)}%` : "100%");
    slider.note.textContent = limit ? ` limit ${brief(limit)}` : "";
  }
}
