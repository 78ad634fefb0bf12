/** The live run: its pictures, its clock, and play and pause. */
import { brief } from "../../src/analyze/figures.ts";
import { contendersOf, type State } from "../state.ts";
import type { Verdict } from "../worker/analysis.ts";
import type { Request, Scene } from "../worker/scenes.ts";
import type { Controls } from "../worker/simulation.ts";
import { byId, create, showMarkup, showOptions } from "./dom.ts";
import { Lane } from "./lane.ts";

/** The milliseconds that a run takes, unless its steps take longer. */
const DURATION = 7000;
/** An unstable run is ended at this growth, where the picture still shows how it came about. */
const UNSTABLE = 100;
/** Any other run is called blown up at this growth. */
const BLOWN_UP = 1e8;

/** The width from which on style.css fits the page to the window. */
const WIDE = 1100;
/** The milliseconds for which the end of a run is shown, before a run that nobody has touched starts again. */
const REST = 2500;

/** An image in a picture that is not yet decoded would blink. */
const decoded = (pictures: readonly string[]) =>
  Promise.allSettled(
    (pictures.join().match(/data:image\/png[^"]*/g) ?? []).map((src) => create("img", { src }).decode()),
  );

/** In a wide window the pictures fill what the other parts leave. In a narrow one the page scrolls. */
function roomForPictures(): { width: number; height: number } {
  const above = byId("bench").scrollTop + byId("stage").getBoundingClientRect().top + scrollY;
  const height = innerWidth < WIDE ? 420 : Math.min(Math.max(innerHeight - above - 18, 340), 900);
  return { width: Math.max(byId("pictures").clientWidth, 240), height: Math.round(height) };
}

function searchText({ ended, runs: [{ failure }] }: Scene): string {
  if (failure) return "no steady state";
  return ended ? "steady state" : "first guess";
}

const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

export class Player {
  scene?: Scene;
  private readonly lane = new Lane();
  private paused = prefersStill();
  /** The run has reached its end, has blown up, or was stopped. */
  private over = false;
  /** Lets a run that is waiting ask for its next scene. */
  private wake = () => {};
  private touched = false;
  private onTables?: (scene: Scene) => void;

  constructor(
    private readonly state: () => State,
    private readonly verdicts: ReadonlyMap<string, Verdict>,
    private readonly restart: () => void,
  ) {
    byId("reset").onclick = restart;
    byId("play").onclick = () => {
      this.paused = !this.over && !this.paused;
      if (this.over) restart();
      else this.redraw();
    };
    for (const type of ["pointerdown", "keydown", "input", "hashchange"])
      addEventListener(type, () => Object.assign(this, { touched: true }), { capture: true });
    byId("gallery").addEventListener("close", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(byId("bench"));
  }

  /** What is newly chosen plays, even if what came before was paused. */
  resume(): void {
    this.paused = prefersStill();
  }

  redraw(): void {
    this.wake();
    this.showStatus();
  }

  stop(): void {
    this.lane.stop();
    byId("run").ariaBusy = "false";
    [this.over, this.onTables] = [true, undefined];
    this.redraw();
    this.scene = undefined;
  }

  /** Hands on the present scene with its data. */
  withTables(use: (scene: Scene) => void): void {
    this.onTables = use;
    this.wake();
  }

  /** Lasts until another run takes its place. `onControls` hears that the declarations are sound. */
  async start(onControls: (controls: Controls) => void, onScene: () => void): Promise<void> {
    const release = this.wake;
    let [last, scenes] = [0, 0];
    const request = async (): Promise<Request> => {
      const covered = byId<HTMLDialogElement>("gallery").open;
      const resting = scenes > 0 && (this.paused || this.over || covered) && !this.onTables;
      if (scenes)
        await new Promise((resume) => {
          this.wake = () => resume(0);
          // While the analysis is at work, fewer pictures leave it more of the processors.
          const delay = byId("results").ariaBusy === "true" ? 120 : 0;
          if (!resting) setTimeout(() => requestAnimationFrame(resume), delay);
        });
      const now = performance.now();
      const moving = scenes++ > 0 && !resting && !this.paused && !this.over;
      const share = moving ? Math.min(now - last, 250) / DURATION : 0;
      last = now;
      return { share, ...roomForPictures(), quantity: this.state().quantity, tables: Boolean(this.onTables) };
    };
    [this.scene, this.over] = [undefined, false];
    byId("run").ariaBusy = "true";
    queueMicrotask(release);
    try {
      for await (const { controls, scene } of this.lane.run("simulation", [this.state()], request)) {
        if (controls) onControls(controls);
        if (!scene) continue;
        if (scene.ended && !scene.steady && !this.over && !scene.runs.some(({ failure }) => failure))
          setTimeout(() => this.touched || this.restart(), REST);
        this.scene = scene;
        this.showStatus();
        if (scene.runs[0].table) {
          this.onTables?.(scene);
          this.onTables = undefined;
        }
        if (scene.pictures) {
          await decoded(scene.pictures);
          showMarkup(byId("pictures"), scene.pictures);
        }
        byId("run").ariaBusy = String(!scene.pictures && !this.paused);
        onScene();
      }
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  /** What has become of a run, beside what the analysis foresaw. */
  private outcomes({ runs }: Scene): (string | undefined)[] {
    return contendersOf(this.state()).map((contender, k) => {
      const [run, verdict] = [runs[k], this.verdicts.get(contender)];
      if (!run) return undefined;
      if (verdict?.unstable && (run.failure || run.growth > UNSTABLE)) {
        const cause = verdict.limit ? `dt is above its limit of ${brief(verdict.limit)}` : "this step is unstable";
        return `${run.label} has blown up, as predicted: ${cause}.`;
      }
      if (run.failure) return `${run.label}: ${run.failure}`;
      return run.growth > BLOWN_UP ? `${run.label} has grown by a factor of ${brief(run.growth, 1)}.` : undefined;
    });
  }

  private showStatus(): void {
    const { scene } = this;
    if (scene) {
      const outcomes = this.outcomes(scene);
      const unstable = contendersOf(this.state()).map((each) => this.verdicts.get(each)?.unstable);
      this.over ||= scene.ended || outcomes.some((outcome, k) => outcome && unstable[k]);
      const errors = scene.runs.flatMap(({ error }) => error?.toExponential(2) ?? []);
      const parts = [
        scene.steady ? searchText(scene) : `t = ${brief(scene.t)} · step ${scene.runs[0].steps}`,
        errors.length && `error ${errors.join(" and ")}`,
        ...Object.entries(scene.readings).map(([name, value]) => `${name} ${brief(value, 4)}`),
      ];
      byId("clock").textContent = parts.filter(Boolean).join(" · ");
      byId<HTMLProgressElement>("progress").value = scene.progress;
      const words = outcomes.filter(Boolean).join(" ");
      if (byId("outcome").textContent !== words) byId("outcome").textContent = words;
      showOptions(byId("quantity"), scene.quantities, this.state().quantity);
      byId("quantity").hidden = scene.quantities.length < 2;
    }
    byId("play").textContent = this.paused || this.over ? "Play" : "Pause";
  }
}
