// Simulated files at the limits of docs/limits.md, for the tests and the benchmark.

const range = (count) => Array.from({ length: count }, (_, index) => index);

/** From 0 to 1, without a pattern, and the same for the same number. */
const noise = (number) => Math.abs(Math.sin(number + 1) * 43_758.5453) % 1;

const csv = (header, rows) => `${[header, ...rows].join("\n")}\n`;

/** As many grades as there may be. The last state is default. */
export const SCALE = [...range(99).map((grade) => `G${grade}`), "D"];

/** A history in which somebody moves from each grade of `SCALE` to each of the `reach` next states. */
export function everyMove(reach) {
  const rows = range(99).flatMap((from) =>
    range(reach).flatMap((step) => {
      const id = from * reach + step;
      const to = (from + step + 1) % SCALE.length;
      return [`${id},0,${SCALE[from]}`, `${id},${(0.1 + 3 * noise(id)).toFixed(1)},${SCALE[to]}`];
    }),
  );
  return csv("id,date,rating", rows);
}

export function defaultCounts(grades, periods) {
  const row = (index) =>
    `G${index % grades},${Math.floor(index / grades) + 1},1000,${Math.floor(30 * noise(index))},${0.005 + (0.02 * (index % grades)) / grades}`;
  return csv("grade,period,obligors,defaults,pd", range(grades * periods).map(row));
}

export function frailtyPeriods(count) {
  return csv(
    "period,events,exposure",
    range(count).map((index) => `${index + 1},${Math.floor(40 * noise(index))},200`),
  );
}

/** A history with further columns. `cell` gives an obligor's value in each. */
export function withColumns(obligors, columns, cell = (id, column) => noise(id * columns + column).toFixed(2)) {
  const rows = range(obligors).flatMap((id) => {
    const cells = range(columns).map((column) => cell(id, column));
    const time = 0.1 + 4 * noise(id + 0.5);
    const ratings = [`0,BB`, `${time.toFixed(1)},${noise(id + 0.25) < 0.5 ? "BBB" : "B"}`, `5,NR`];
    return ratings.map((rating) => `${id},${rating},${cells}`);
  });
  return csv(`id,date,rating,${range(columns).map((column) => `x${column}`)}`, rows);
}

export function macroSeries(count) {
  const row = (quarter) =>
    `${quarter / 4 - 2},${range(count).map((series) => noise(quarter * count + series).toFixed(2))}`;
  return csv(`date,${range(count).map((series) => `m${series}`)}`, range(30).map(row));
}

/** A history of which so many rows have a date that does not exist. */
export function badRows(count) {
  return csv("id,date,rating", ["0,2010-01-01,A", ...range(count).map((id) => `${id + 1},2013-02-30,B`)]);
}

/** A history of which so many rows are skipped, since they have no rating. */
export function skippedRows(count) {
  const rows = range(count).map((id) => `${id},2011-01-01,`);
  return csv("id,date,rating", ["0,2010-01-01,A", "0,2012-01-01,B", ...rows]);
}
