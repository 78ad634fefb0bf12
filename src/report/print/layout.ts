/** Plain text, laid out for a terminal. */

export type Lines = readonly string[];

export const indented = (lines: Lines): Lines => lines.map((line) => line && `  ${line}`);

/** Nothing if the body is empty. */
export const section = (title: string, body: Lines): Lines => (body.length ? ["", title, ...indented(body)] : []);

export const part = (title: string, body: Lines): Lines => (body.length ? [title, ...indented(body)] : []);

/** Columns aligned to the left, or to the right where `numeric` says so. */
export function table(rows: readonly (readonly string[])[], numeric: (column: number) => boolean = () => false): Lines {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, k) => (numeric(k) ? cell.padStart(width(k)) : cell.padEnd(width(k))))
      .join("  ")
      .trimEnd(),
  );
}

export const definitions = (entries: Readonly<Record<string, string>>, sign = "="): Lines =>
  table(Object.entries(entries).map(([name, value]) => [name, `${sign} ${value}`]));

/** Users' text may hold control characters, which a terminal would obey. */
export const harmless = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, " ");

export const render = (lines: Lines): string => `${harmless(lines.join("\n")).replace(/^\n+/, "")}\n`;
