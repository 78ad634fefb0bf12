/** For long work at a terminal: a progress bar, and a Ctrl-C that loses nothing. */

import { constants } from "node:os";
import { warn } from "./shared.ts";

/** Seconds before the bar appears, so that short work shows nothing. */
const PATIENCE = 1;
const BAR = 24;

function clock(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function progressLine(done: number, label: string, seconds: number): string {
  if (!(done > 0)) return `${clock(seconds)} so far  ${label}`;
  const bar = "█".repeat(Math.round(done * BAR)).padEnd(BAR, "░");
  return `${bar} ${Math.floor(100 * done)}%  ${clock((seconds * (1 - done)) / done)} left  ${label}`;
}

export class ProgressBar {
  private began = performance.now();
  private shown = false;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  /** Starts the clock afresh. */
  begin(): void {
    this.began = performance.now();
  }

  show(fraction: number, label: string): void {
    const { stream } = this;
    const seconds = (performance.now() - this.began) / 1000;
    if (!stream.isTTY || process.env.TERM === "dumb" || seconds < PATIENCE) return;
    const line = progressLine(Math.min(fraction, 1), label, seconds);
    stream.write(`\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    this.shown = true;
  }

  clear(): void {
    if (this.shown) this.stream.write("\r\x1b[K");
    this.shown = false;
  }
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Milliseconds in which a second signal is the first one again, passed on by a shell or by npx. */
const ECHO = 1000;

/**
 * While it listens, Ctrl-C, a request to end and a closed terminal abort `signal`, and leave the process alive.
 * A second Ctrl-C ends the process in the ordinary way, which removes drafts and locks.
 */
class Interruption {
  private readonly controller = new AbortController();
  private heard?: number;
  private readonly hear = (name: NodeJS.Signals) => {
    this.heard ??= performance.now();
    if (name === "SIGINT" && performance.now() > this.heard + ECHO) process.exit(this.status);
    this.controller.abort(name);
  };
  readonly signal = this.controller.signal;

  /** Once it has heard a signal it listens to the end, so that an echo cannot cut the writing short. */
  listen(listening = true): void {
    for (const name of this.signal.aborted ? [] : SIGNALS) {
      process.off(name, this.hear);
      if (listening) process.on(name, this.hear);
    }
  }

  /** The exit status by which a shell knows the signal. */
  get status(): number {
    return 128 + constants.signals[this.signal.reason as NodeJS.Signals];
  }
}

/** A user who waits for a study. The study takes `observers`, and `release` is called when it has ended in any way. */
export function waitingUser() {
  const [bar, interruption] = [new ProgressBar(), new Interruption()];
  const onWarning = (warning: string) => {
    bar.clear();
    warn(warning);
  };
  const release = () => {
    bar.clear();
    interruption.listen(false);
  };
  return { bar, interruption, observers: { signal: interruption.signal, onWarning }, release };
}
