// Reads a printed step as a person would, and takes it in dense matrices. Nothing here comes from the generator.
import { compile, lusolve, multiply, transpose } from "mathjs";

export const upTo = (first, last) => Array.from({ length: Math.round(last - first) + 1 }, (_, k) => first + k);

const compiled = new Map();
function evaluate(text, scope) {
  if (!compiled.has(text)) compiled.set(text, compile(text));
  return compiled.get(text).evaluate(scope);
}

/** The coefficients that give the solver's values and derivatives at the knots, by least squares. */
function coefficientsOf(solver, field, table, { N, h, left, periodic, constants }) {
  const offsets = table.flatMap((row) => row.offsets);
  const [low, high] = periodic ? [0, N - 1] : [Math.min(...offsets), N + Math.max(...offsets)];
  const [rows, right] = [[], []];
  for (const [derivative, { offsets, weights }] of table.entries())
    for (const j of upTo(0, periodic ? N - 1 : N)) {
      const row = upTo(low, high).fill(0);
      for (const [k, offset] of offsets.entries())
        row[periodic ? (j + offset + N) % N : j + offset - low] += evaluate(weights[k], constants) * h ** derivative;
      rows.push(row);
      right.push(solver.evaluate(field, left + j * h, derivative) * h ** derivative);
    }
  const found = lusolve(multiply(transpose(rows), rows), multiply(transpose(rows), right)).flat();
  return (index) => found[index - low];
}

export class PrintedStep {
  /** For each level, its unknowns by name and index, and its time. */
  levels = {};
  times = {};

  /** `grid` has N, h, left, periodic, and the constants of the formulas. */
  constructor(report, grid) {
    Object.assign(this, { report, step: report.step }, grid, { grid });
    for (const [name, text] of Object.entries({ ...report.numbers, ...report.step.definitions }))
      if (!/\[|\b[xtuv]\b/.test(name + text)) this.constants[name] = evaluate(text, this.constants);
    this.extents = Object.entries(this.step.vectors).map(([name, [low, high]]) => [name, upTo(low, this.N + high)]);
    this.eliminated = Object.entries(Object.assign({}, ...Object.values(this.step.eliminated)));
  }

  /** Takes a level from the solver, with `rows` of the knot table. */
  read(level, solver, rows) {
    const { components } = solver;
    const names = this.extents.map(([name]) => name);
    const readers = components.map((field) => {
      if (this.step.unknowns === "coefficients") {
        const name = names.find((each) => components.length === 1 || each.endsWith(`_${field}`));
        return [name, coefficientsOf(solver, field, this.report.knotTable.slice(0, rows), this.grid)];
      }
      const { values } = solver.own(field);
      return [field, (index) => values[Math.floor(index)]];
    });
    this.levels[level] = Object.fromEntries(readers);
    this.times[level] = solver.t;
  }

  vectorAt(level) {
    return this.extents.flatMap(([name, indices]) => indices.map(this.levels[level][name]));
  }

  write(level, vector) {
    let start = 0;
    const readers = this.extents.map(([name, indices]) => {
      const own = vector.slice(start, start + indices.length);
      start += indices.length;
      return [name, (index) => own[index - indices[0]]];
    });
    this.levels[level] = Object.fromEntries(readers);
  }

  index(text, j) {
    return evaluate(text, { j, N: this.N });
  }

  /** A formula in row j. A name that has no level is taken at `level`. */
  value(text, j, level) {
    const scope = { ...this.constants, t: this.times[level] };
    let count = 0;
    const plain = text.replace(/([A-Za-z]\w*)\[([^\]]*)\]/g, (_, name, indices) => {
      scope[`item${count}`] = this.item(name, indices.split(","), j, level);
      return `item${count++}`;
    });
    return evaluate(plain, scope);
  }

  item(name, indices, j, outer) {
    const { definitions, entries } = this.step;
    const named = indices.find((each) => /^[n*(]/.test(each));
    const level = named ?? outer ?? "n";
    const t = this.times[level] ?? evaluate(`${level} - n`, { n: 0 }) * this.constants.dt + this.times.n;
    if (name === "t") return t;
    const node = indices[0] === named ? 0 : this.index(indices[0], j);
    const x = this.left + node * this.h;
    if (name === "x") return x;
    const datum = definitions[name] ?? this.report.abbreviations[name];
    if (datum) return evaluate(datum, { ...this.constants, x, t });
    const half = definitions[`${name}[j+1/2]`];
    const formula = half ?? definitions[`${name}[j]`] ?? entries[`${name}[j]`];
    if (formula) return this.value(formula, half ? node - 0.5 : node, level);
    const outerOne = this.eliminated.find(([key]) => key.startsWith(`${name}[`) && this.labelOf(key) === node);
    if (outerOne) return this.value(outerOne[1], j, level);
    return this.levels[level][name](this.periodic ? (node + this.N) % this.N : node) ?? 0;
  }

  labelOf(key) {
    return this.index(/\[(.*)\]/.exec(key)[1], Number.NaN);
  }

  /** A matrix times a vector, as a map from the index of each row to its value. */
  product(name, vector, own, level) {
    const { matrices, sums } = this.step;
    if (name === "I") return own;
    if (sums[name]) return this.sum(sums[name], level, (part) => this.product(part, vector, own, level));
    const { scale, inner, left, right } = matrices[name];
    const entry = (text, j) => this.value(this.step.entries[text] ?? text, j, level);
    const row = (j, base, { first, entries }) => [
      j,
      this.value(scale, j, level) *
        entries.reduce((all, text, k) => all + entry(text, j) * vector(base + first + k), 0),
    ];
    return new Map([
      ...left.map((each, k) => row(inner.from - left.length + k, 0, each)),
      ...upTo(inner.from, this.N + inner.to).map((j) => row(j, j, inner)),
      ...right.map((each, k) => row(this.N + inner.to + 1 + k, this.N, each)),
    ]);
  }

  /** A sum of matrices, of which `apply` gives the product with the vector. */
  sum(text, level, apply) {
    const names = [...new Set(text.match(/\b(I|[ABDKM](_\d+)?)\b/g)), "I"];
    const products = names.map((name) => [...apply(name)]);
    const filled = text.replace(/diag(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))(?!\*)/g, "$1*I").replaceAll("diag", "");
    const inRow = (k) =>
      filled.replace(/\b(I|[ABDKM](_\d+)?)\b/g, (name) => `(${products[names.indexOf(name)][k][1]})`);
    return new Map(products[0].map(([j], k) => [j, this.value(inRow(k), j, level)]));
  }

  /** One side of an equation between vectors, row by row. */
  side(text, outer) {
    const { matrices, sums, entries, vectors } = this.step;
    const terms = [];
    const vector = `(${Object.keys(vectors).join("|")})\\b(?:\\[([^\\]]*)\\])?`;
    const plain = text.replace(
      RegExp(`\\b(?:(${[...Object.keys({ ...matrices, ...sums }), "I"].join("|")})\\*)?${vector}`, "g"),
      (...found) => {
        const [, matrix = "I", name, level = outer] = found;
        const at = (index) => this.item(name, [String(index), level], 0, level);
        const own = new Map(this.extents.find(([each]) => each === name)[1].map((j) => [Math.floor(j), at(j)]));
        return `#${terms.push([...this.product(matrix, at, own, outer)]) - 1}`;
      },
    );
    const given = Object.entries(entries).filter(([key]) => /^[fqb](_\d+)?\[/.test(key));
    return (k, j = terms[0]?.[k][0]) => {
      const entry = (name) => {
        const own = given.filter(([key]) => key.startsWith(`${name}[`));
        return `(${(own.find(([key]) => this.labelOf(key) === j) ?? own.find(([key]) => key.endsWith("[j]")))?.[1] ?? 0})`;
      };
      const filled = plain.replace(/\b[fqb](_\d+)?\b/g, entry).replace(/#(\d+)/g, (_, i) => `(${terms[i][k][1]})`);
      return { j, count: terms[0]?.length, value: this.value(filled, j, outer) };
    };
  }

  /** The left sides and the right sides of all the rows. */
  sides(system, level) {
    const rows = system.flatMap((equation) => {
      const [left, right] = equation
        .replace("d/dt ", "")
        .split(" = ")
        .map((text) => this.side(text, level));
      return upTo(0, (left(0, 0).count ?? right(0, 0).count) - 1).map((k) => {
        const j = left(k, undefined).j ?? right(k).j;
        return [left(k, j).value, right(k, j).value];
      });
    });
    return transpose(rows);
  }

  /** Finds the level at which `residual` is zero, by Newton's method with its first matrix. */
  solve(level, residual, iterations = 1) {
    let x = this.vectorAt("n");
    const at = (vector) => {
      this.write(level, vector);
      return residual();
    };
    const first = at(x);
    const columns = x.map((_, k) => at(x.with(k, x[k] + 2 ** -10)).map((value, i) => (value - first[i]) * 2 ** 10));
    for (let k = 0; k < iterations; k++) {
      const change = lusolve(transpose(columns), at(x)).flat();
      x = x.map((value, i) => value - change[i]);
    }
    this.write(level, x);
  }
}
