/**
 * The passes of Stockham's FFT, which needs no reordering. A pass shortens a transform by its radix.
 * Each `| 0` spares the engine a check for overflow.
 */

/**
 * Takes `count` butterflies, each on `run` neighbouring values at once. Input j of butterfly p starts at
 * `x[from + (p + j * count) * xStep]`, and output k at `y[to + p * yStep + k * yGap]`. An imaginary part lies a shift
 * beyond its real one. From `at`, the twiddles have for each output but the first `count` cosines and `count` sines.
 */
type Pass = (
  radix: number,
  count: number,
  run: number,
  x: Float64Array,
  from: number,
  xShift: number,
  xStep: number,
  y: Float64Array,
  to: number,
  yShift: number,
  yStep: number,
  yGap: number,
  twiddles: Float64Array,
  at: number,
) => void;

const SIN_60 = Math.sqrt(0.75);
const COS_72 = Math.cos(0.4 * Math.PI);
const SIN_72 = Math.sin(0.4 * Math.PI);
const COS_144 = Math.cos(0.8 * Math.PI);
const SIN_144 = Math.sin(0.8 * Math.PI);

/** Stores a value turned by a twiddle. */
function put(y: Float64Array, at: number, shift: number, re: number, im: number, cosine: number, sine: number): void {
  y[at] = re * cosine - im * sine;
  y[(at + shift) | 0] = re * sine + im * cosine;
}

const radix2: Pass = (_radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  const gap = count * xStep;
  // independent
  for (let p = 0; p < count; p++) {
    const cosine = twiddles[at + p];
    const sine = twiddles[at + count + p];
    // independent
    for (let q = 0; q < run; q++) {
      const a = (from + p * xStep + q) | 0;
      const b = (a + gap) | 0;
      const out = (to + p * yStep + q) | 0;
      const ar = x[a];
      const br = x[b];
      const ai = x[(a + xShift) | 0];
      const bi = x[(b + xShift) | 0];
      y[out] = ar + br;
      y[(out + yShift) | 0] = ai + bi;
      put(y, (out + yGap) | 0, yShift, ar - br, ai - bi, cosine, sine);
    }
  }
};

const radix3: Pass = (_radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  const gap = count * xStep;
  // independent
  for (let p = 0; p < count; p++) {
    const c1 = twiddles[at + p];
    const s1 = twiddles[at + count + p];
    const c2 = twiddles[at + 2 * count + p];
    const s2 = twiddles[at + 3 * count + p];
    // independent
    for (let q = 0; q < run; q++) {
      const r = (from + p * xStep + q) | 0;
      const i = (r + xShift) | 0;
      const out = (to + p * yStep + q) | 0;
      const sumR = x[r + gap] + x[r + 2 * gap];
      const sumI = x[i + gap] + x[i + 2 * gap];
      const turnR = SIN_60 * (x[i + gap] - x[i + 2 * gap]);
      const turnI = SIN_60 * (x[r + 2 * gap] - x[r + gap]);
      const ar = x[r];
      const ai = x[i];
      y[out] = ar + sumR;
      y[(out + yShift) | 0] = ai + sumI;
      put(y, (out + yGap) | 0, yShift, ar - 0.5 * sumR + turnR, ai - 0.5 * sumI + turnI, c1, s1);
      put(y, (out + 2 * yGap) | 0, yShift, ar - 0.5 * sumR - turnR, ai - 0.5 * sumI - turnI, c2, s2);
    }
  }
};

const radix4: Pass = (_radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  const gap = (count * xStep) | 0;
  const xIm = xShift | 0;
  const yIm = yShift | 0;
  const next = yGap | 0;
  const both = (2 * count) | 0;
  // independent
  for (let p = 0; p < count; p++) {
    const cosine = (at + p) | 0;
    const sine = (cosine + count) | 0;
    const c1 = twiddles[cosine];
    const s1 = twiddles[sine];
    const c2 = twiddles[(cosine + both) | 0];
    const s2 = twiddles[(sine + both) | 0];
    const c3 = twiddles[(cosine + both + both) | 0];
    const s3 = twiddles[(sine + both + both) | 0];
    const first = (from + p * xStep) | 0;
    const ahead = (to + p * yStep - first) | 0;
    const end = (first + run) | 0;
    // independent
    for (let a = first; a < end; a++) {
      const b = (a + gap) | 0;
      const c = (b + gap) | 0;
      const d = (c + gap) | 0;
      const ar = x[a];
      const cr = x[c];
      const br = x[b];
      const dr = x[d];
      const evenR = ar + cr;
      const acR = ar - cr;
      const oddR = br + dr;
      const bdR = br - dr;
      const ai = x[(a + xIm) | 0];
      const ci = x[(c + xIm) | 0];
      const bi = x[(b + xIm) | 0];
      const di = x[(d + xIm) | 0];
      const evenI = ai + ci;
      const acI = ai - ci;
      const oddI = bi + di;
      const bdI = bi - di;
      const y0 = (a + ahead) | 0;
      const y1 = (y0 + next) | 0;
      const y2 = (y1 + next) | 0;
      y[y0] = evenR + oddR;
      y[(y0 + yIm) | 0] = evenI + oddI;
      put(y, y2, yIm, evenR - oddR, evenI - oddI, c2, s2);
      put(y, y1, yIm, acR + bdI, acI - bdR, c1, s1);
      put(y, (y2 + next) | 0, yIm, acR - bdI, acI + bdR, c3, s3);
    }
  }
};

/** Inputs j and 5 - j share their cosines and sines, and so do outputs k and 5 - k. */
const radix5: Pass = (_radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  const gap = count * xStep;
  // independent
  for (let p = 0; p < count; p++) {
    const w = at + p;
    // independent
    for (let q = 0; q < run; q++) {
      const r = (from + p * xStep + q) | 0;
      const i = (r + xShift) | 0;
      const out = (to + p * yStep + q) | 0;
      const outerR = x[r + gap] + x[r + 4 * gap];
      const outerI = x[i + gap] + x[i + 4 * gap];
      const innerR = x[r + 2 * gap] + x[r + 3 * gap];
      const innerI = x[i + 2 * gap] + x[i + 3 * gap];
      const even1R = x[r] + COS_72 * outerR + COS_144 * innerR;
      const even1I = x[i] + COS_72 * outerI + COS_144 * innerI;
      const even2R = x[r] + COS_144 * outerR + COS_72 * innerR;
      const even2I = x[i] + COS_144 * outerI + COS_72 * innerI;
      const odd1R = SIN_72 * (x[i + gap] - x[i + 4 * gap]) + SIN_144 * (x[i + 2 * gap] - x[i + 3 * gap]);
      const odd1I = SIN_72 * (x[r + 4 * gap] - x[r + gap]) + SIN_144 * (x[r + 3 * gap] - x[r + 2 * gap]);
      const odd2R = SIN_144 * (x[i + gap] - x[i + 4 * gap]) - SIN_72 * (x[i + 2 * gap] - x[i + 3 * gap]);
      const odd2I = SIN_144 * (x[r + 4 * gap] - x[r + gap]) - SIN_72 * (x[r + 3 * gap] - x[r + 2 * gap]);
      const meanI = x[i] + outerI + innerI;
      y[out] = x[r] + outerR + innerR;
      y[out + yShift] = meanI;
      put(y, out + yGap, yShift, even1R + odd1R, even1I + odd1I, twiddles[w], twiddles[w + count]);
      put(y, out + 2 * yGap, yShift, even2R + odd2R, even2I + odd2I, twiddles[w + 2 * count], twiddles[w + 3 * count]);
      put(y, out + 3 * yGap, yShift, even2R - odd2R, even2I - odd2I, twiddles[w + 4 * count], twiddles[w + 5 * count]);
      put(y, out + 4 * yGap, yShift, even1R - odd1R, even1I - odd1I, twiddles[w + 6 * count], twiddles[w + 7 * count]);
    }
  }
};

/** Any odd radix, in the same way; 1 makes a copy. The roots of unity of the radix follow its twiddles. */
const oddRadix: Pass = (radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  const gap = count * xStep;
  const roots = at + 2 * (radix - 1) * count;
  for (let p = 0; p < count; p++) {
    for (let q = 0; q < run; q++) {
      const first = from + p * xStep + q;
      const out = to + p * yStep + q;
      for (let k = 0; 2 * k < radix; k++) {
        let evenR = x[first];
        let evenI = x[first + xShift];
        let oddR = 0;
        let oddI = 0;
        for (let j = 1, root = k; 2 * j < radix; j++, root += root + k < radix ? k : k - radix) {
          const a = first + j * gap;
          const b = first + (radix - j) * gap;
          evenR += twiddles[roots + 2 * root] * (x[a] + x[b]);
          evenI += twiddles[roots + 2 * root] * (x[a + xShift] + x[b + xShift]);
          oddR -= twiddles[roots + 2 * root + 1] * (x[a + xShift] - x[b + xShift]);
          oddI += twiddles[roots + 2 * root + 1] * (x[a] - x[b]);
        }
        if (k === 0) {
          y[out] = evenR;
          y[out + yShift] = evenI;
          continue;
        }
        const low = at + 2 * (k - 1) * count + p;
        const high = at + 2 * (radix - k - 1) * count + p;
        put(y, out + k * yGap, yShift, evenR + oddR, evenI + oddI, twiddles[low], twiddles[low + count]);
        put(y, out + (radix - k) * yGap, yShift, evenR - oddR, evenI - oddI, twiddles[high], twiddles[high + count]);
      }
    }
  }
};

export const pass: Pass = (radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at) => {
  if (radix === 4) radix4(4, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at);
  else if (radix === 2) radix2(2, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at);
  else if (radix === 3) radix3(3, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at);
  else if (radix === 5) radix5(5, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at);
  else oddRadix(radix, count, run, x, from, xShift, xStep, y, to, yShift, yStep, yGap, twiddles, at);
};

/** The first pass along a single line. Its spacings are constants, so that a compiler can take several butterflies at once. */
export function openLine(
  count: number,
  x: Float64Array,
  from: number,
  xShift: number,
  y: Float64Array,
  to: number,
  yShift: number,
  twiddles: Float64Array,
): void {
  radix4(4, count, 1, x, from, xShift, 1, y, to, yShift, 4, 1, twiddles, 0);
}
