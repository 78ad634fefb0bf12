/** Values on a plane mesh, as a heat map takes them. */

/** A value at each node of a logically rectangular mesh, row after row. */
export interface Surface {
  columns: number;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  values: ArrayLike<number>;
  /** With these, `values` are the real parts. */
  imaginary?: ArrayLike<number>;
}

/** Profiles at successive times, as a surface over x and t. Behind a moving front there are fewer points, and the last is repeated. */
export function spaceTimeOf(rows: readonly { t: number; x: ArrayLike<number>; y: ArrayLike<number> }[]): Surface {
  const columns = Math.max(...rows.map(({ x }) => x.length));
  const nodes = (read: (row: (typeof rows)[number], i: number) => number) =>
    new Float64Array(columns * rows.length).map((_, node) => {
      const row = rows[Math.floor(node / columns)];
      return read(row, Math.min(node % columns, row.x.length - 1));
    });
  return { columns, x: nodes(({ x }, i) => x[i]), y: nodes(({ t }) => t), values: nodes(({ y }, i) => y[i]) };
}

/** A polygon with this many corners looks like a circle. */
const CORNERS = 96;

/** Puts a row between each two, on the cubic through the four nearest. The rows go round. */
function subdivided(list: ArrayLike<number>, columns: number): Float64Array {
  const rows = list.length / columns;
  return new Float64Array(2 * list.length).map((_, i) => {
    const row = Math.floor(i / columns);
    const at = (k: number) => list[(((row >> 1) + k + rows) % rows) * columns + (i % columns)];
    return row % 2 ? (9 * (at(0) + at(1)) - at(-1) - at(2)) / 16 : at(0);
  });
}

/**
 * A polar grid made fit to draw: round at its rim, and with no gap at the last angle or at the centre. The rows of the
 * surface are rays, from the inside out, at equal angles.
 */
export function discOf({ columns, x, y, values, imaginary }: Surface): Surface {
  // A ring's hole is wider than a cell. A disc's grid only avoids the centre, where the mean around it stands in.
  const centre = Number(Math.hypot(x[0], y[0]) <= Math.hypot(x[1] - x[0], y[1] - y[0]));
  const width = columns + centre;
  function closed(given: ArrayLike<number>): Float64Array {
    let list = given;
    while (list.length < CORNERS * columns) list = subdivided(list, columns);
    const rows = list.length / columns;
    const mean = Array.from({ length: rows }, (_, row) => list[row * columns]).reduce((a, b) => a + b) / rows;
    return new Float64Array(width * (rows + 1)).map((_, i) =>
      i % width < centre ? mean : list[(Math.floor(i / width) % rows) * columns + (i % width) - centre],
    );
  }
  return {
    columns: width,
    x: closed(x),
    y: closed(y),
    values: closed(values),
    imaginary: imaginary && closed(imaginary),
  };
}
