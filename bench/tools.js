// What the benchmarks share: their data, and running the command and R.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
export const seconds = (value) => (value < 0.1 ? `${(1000 * value).toPrecision(2)} ms` : `${value.toPrecision(3)} s`);
export const times = (ratio) => `${ratio.toFixed(ratio < 20 ? 1 : 0)} ×`;
export const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;

export function heading(...cells) {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

export const dataPath = (name) => join(process.env.BENCH_DATA, name);

/** The file that a command writes, made once. */
export function made(name, words) {
  if (!existsSync(dataPath(name)))
    execFileSync(process.env.NOTCH, [...words.split(" "), "--out", dataPath(name)], { stdio: "ignore" });
  return dataPath(name);
}

/** About so many million rating actions. */
export const history = (millions) =>
  made(`history-${millions}.csv`, `simulate portfolio --obligors ${millions * 302_500}`);
export const spreads = (names, dates) =>
  made(`spreads-${names}-${dates}.csv`, `simulate cds --n-names ${names} --n-dates ${dates}`);

/** The median time from the start of the process to its end, and its result. */
export function notch(words, file, { runs = 11, threads = "" } = {}) {
  const options = {
    env: { ...process.env, RAYON_NUM_THREADS: threads },
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1 << 30,
  };
  const line = [process.env.NOTCH, ...words.split(" "), file, "--json"];
  const result = JSON.parse(execFileSync(line[0], line.slice(1), options));
  const quoted = line.map((word) => `'${word}'`).join(" ");
  execFileSync(
    "hyperfine",
    ["-N", "--warmup", "2", "--runs", runs, "--export-json", dataPath("times.json"), quoted],
    options,
  );
  return { time: JSON.parse(readFileSync(dataPath("times.json"))).results[0].median, result };
}

export function peakMemory(words, file) {
  const { stderr } = spawnSync("/usr/bin/time", ["-f", "%M", process.env.NOTCH, ...words.split(" "), file, "--json"], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  return 1024 * Number(String(stderr).trim().split("\n").pop());
}

export function peer(job, file) {
  const script = fileURLToPath(new URL("peers.R", import.meta.url));
  const [time, ...numbers] = execFileSync("Rscript", [script, job, file], { encoding: "utf8" })
    .trim()
    .split(/\s+/)
    .map(Number);
  return { time, numbers };
}

export function agree(what, ours, theirs, tolerance) {
  const isClose = ours.length === theirs.length && ours.every((value, at) => Math.abs(value - theirs[at]) <= tolerance);
  assert(isClose, `${what}: ${ours} against ${theirs}`);
}

/** The four main jobs: the command, the same in the page, and the numbers to compare with R's. */
export const JOBS = [
  { name: "Read and summarise", peer: "read", words: "summary", route: "data", numbers: (result) => [result.rows] },
  {
    name: "Hazard with bands",
    peer: "hazard",
    words: "hazard --range 0,5",
    route: "hazard?range=0,5",
    numbers: (result) => [result.curve.at(-1).survival],
  },
  {
    name: "Aalen-Johansen with errors",
    peer: "aalen_johansen",
    words: "matrix --method aalen-johansen --horizon 5",
    route: "matrices?method=aalen-johansen&horizon=5&compare=~",
    numbers: (result) => result.matrix[3],
  },
  {
    name: "Regression, both directions",
    peer: "regression",
    words: "regress --covariates leverage,sector --jumps count",
    route: "regression?covariates=leverage,sector&jumps=count",
    numbers: ({ up, down }) => [up, down].map((fit) => fit.coefficients[0].estimate),
  },
];
