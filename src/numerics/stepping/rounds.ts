/** One step that covers a whole span of time. It pauses after each round of its loops, so that it can be watched and stopped. */

/** What tells that the user has asked for a stop, as an `AbortSignal` does. */
export interface Stop {
  readonly aborted: boolean;
}

export interface WholeStep {
  /** Each pause is told whether to stop. The result is the time that the next level has, or nothing if a stop has left none. */
  step(t: number, span: number): Generator<void, number | undefined, boolean>;
  /** The number of its pauses. */
  rounds(t: number, span: number): number;
  /** Makes the next level the current one. */
  accept(): void;
}

/** Yields the share of the work that is done, if there is a `stop` to listen to, and at last the time that is reached. */
export function* inRounds(
  { step, rounds, accept }: WholeStep,
  start: number,
  until: number,
  stop?: Stop,
): Iterable<number | { share: number }> {
  if (until <= start) return;
  const [running, total] = [step(start, until - start), rounds(start, until - start)];
  let state = running.next();
  for (let done = 1; !state.done; done++) {
    if (stop) yield { share: Math.min(done / total, 1) };
    state = running.next(Boolean(stop?.aborted));
  }
  if (state.value === undefined) return;
  accept();
  yield state.value < start + (until - start) ? state.value : until;
}
