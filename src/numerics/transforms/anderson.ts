/** Anderson (1965) acceleration of x <- x - f(x). On a linear problem it does as well as GMRES. */

import { addMultiple, dotProduct } from "../linear/vectors.ts";

const DEPTH = 30;

export class Anderson {
  /** Orthonormal changes of f, and for each the change of x - f that goes with it. They are made as they are needed. */
  private readonly history: { f: Float64Array; g: Float64Array }[] = [];
  private readonly lastF: Float64Array;
  private readonly lastStep: Float64Array;
  /** The number of changes in use; -1 before there is an f to compare with. */
  private depth = -1;

  constructor(size: number) {
    this.lastF = new Float64Array(size);
    this.lastStep = new Float64Array(size);
  }

  restart(): void {
    this.depth = -1;
  }

  /** Overwrites f with the step to subtract from x. */
  improve(f: Float64Array): void {
    const { history, lastF, lastStep } = this;
    if (this.depth === DEPTH) this.depth = 0;
    if (this.depth >= 0) this.remember(f);
    else this.depth = 0;
    lastF.set(f);
    for (let k = 0; k < this.depth; k++) addMultiple(f, dotProduct(history[k].f, lastF), history[k].g);
    lastStep.set(f);
  }

  private remember(now: Float64Array): void {
    const { history, lastF, lastStep, depth } = this;
    history[depth] ??= { f: new Float64Array(now.length), g: new Float64Array(now.length) };
    const { f, g } = history[depth];
    for (let i = 0; i < f.length; i++) {
      f[i] = now[i] - lastF[i];
      g[i] = -lastStep[i] - f[i];
    }
    const whole = Math.sqrt(dotProduct(f, f));
    for (let k = 0; k < depth; k++) {
      const share = dotProduct(history[k].f, f);
      addMultiple(f, -share, history[k].f);
      addMultiple(g, -share, history[k].g);
    }
    const length = Math.sqrt(dotProduct(f, f));
    // A change that the others all but span would only magnify their errors.
    this.depth = length > 1e-6 * whole ? depth + 1 : 0;
    for (let i = 0; i < f.length; i++) {
      f[i] /= length;
      g[i] /= length;
    }
  }
}
