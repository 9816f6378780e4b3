// Opens each limit in the page, does all that a user can do with the result, and finds the longest task of the
// page's thread. A task's time is the thread's own CPU time from a trace, so a busy machine hardly changes it.
import { existsSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { chromium } from "../tests/node_modules/@playwright/test/index.mjs";
import { launchOptions } from "../tests/support/chromium.js";
import * as large from "../tests/support/large.js";
import { serve } from "../tests/support/site.js";
import { dataPath, heading, history, made, row, spreads } from "./tools.js";

/** A laptop's dense screen, whose canvases have four times the pixels. */
const SCREEN = { viewport: { width: 1360, height: 900 }, deviceScaleFactor: 2 };
const NARROW = { width: 400, height: 800 };
/** The charts and tables that are exported and leafed through. Further ones repeat their kinds. */
const MOST_CARDS = 4;

/** The file with these contents, made once. */
function written(name, contents) {
  if (!existsSync(dataPath(name))) writeFileSync(dataPath(name), contents());
  return dataPath(name);
}

const names = (prefix, count) => Array.from({ length: count }, (_, index) => prefix + index);
const grades = () => ({ history: written("every-move.csv", () => large.everyMove(99)) });
const SCALE = `history.scale=${large.SCALE}`;
const counts = (grades, periods) => () => ({
  counts: written(`counts-${grades}-${periods}.csv`, () => large.defaultCounts(grades, periods)),
});
const COUNTS = "source=counts&model=binomial";
const wide = () => ({ history: written("wide.csv", () => large.withColumns(20, 19_997)) });

/** Each is its name, its address, and its files by their kinds. */
const LIMITS = [
  [
    "A surface of 1,001 points a side",
    "frailty?use.periods=sample:periods-1&source=periods&model=gamma&kind=slice&points=1001",
  ],
  ["Three curves of 100,000 points", "intensities?points=100000"],
  ["100 grades, grade by grade", `intensities/pairs?bandwidth=1&${SCALE}`, grades],
  ["100 grades, matrices compared", `matrices?${SCALE}`, grades],
  ["100 grades, in Data", `data?${SCALE}`, grades],
  ["A backtest of 100 grades by 200 periods", `backtest?${COUNTS}`, counts(100, 200)],
  ["A backtest of 20,000 grades", `backtest?${COUNTS}`, counts(20_000, 1)],
  ["A backtest of 20,000 periods", `backtest?${COUNTS}`, counts(1, 20_000)],
  [
    "1,000,000 frailty periods",
    "frailty/fit?source=periods&model=gamma",
    () => ({ periods: written("periods-1000000.csv", () => large.frailtyPeriods(1_000_000)) }),
  ],
  ["1,000 CDS names by 2,000 days", "cds", () => ({ spreads: spreads(1000, 2000) })],
  ["50 CDS names by 100,000 days", "cds", () => ({ spreads: spreads(50, 100_000) })],
  ["2,000,000 draws in 2 chains", "cds/bayes?chains=2&draws=1000000", () => ({ spreads: spreads(3, 20) })],
  [
    "A factor of 10,000 levels",
    "regression?covariates=x0&min-level=2",
    () => ({ history: written("levels.csv", () => large.withColumns(12_000, 1, (id) => `L${id < 9999 ? id : 0}`)) }),
  ],
  [
    "A model of 300 columns",
    "regression?covariates=x0",
    () => ({ history: written("factor.csv", () => large.withColumns(3000, 1, (id) => `L${id % 301}`)) }),
  ],
  [
    "A scan of 100 among 19,999 series",
    `regression?covariates=x0&likelihood=full&scan=${names("m", 100)}`,
    () => ({
      macro: written("macro.csv", () => large.macroSeries(19_999)),
      history: written("narrow.csv", () => large.withColumns(200, 1)),
    }),
  ],
  ["100,000 resamples of a matrix", "matrices?bootstrap=100000&compare=~"],
  ["1,000,000 simulated tables", "matrices/homogeneity?reps=1000000"],
  ["A study of 20,000,000 portfolios", "learn/lab/backtest?obligors=100,500,1000,6000&reps=5000000"],
  [
    "A study of 100 cells",
    `learn/lab/score-test?obligors=25&reps=100&variance=${names("", 100).map((step) => step / 50)}`,
  ],
  ["20,000 columns, in Data", "data", wide],
  ["20,000 columns, as covariates", "regression?covariates=x0", wide],
  ["1,000,000 actions", "hazard", () => ({ history: history(1) })],
  [
    "A link of 950,000 characters",
    "hazard",
    () => ({ history: made("100000.csv", "simulate portfolio --obligors 100000") }),
  ],
  ["1,000,000 skipped rows", "data", () => ({ history: written("skipped.csv", () => large.skippedRows(1_000_000)) })],
  ["1,000,000 bad rows", "data", () => ({ history: written("bad.csv", () => large.badRows(1_000_000)) }), "is refused"],
];

/** Runs in the page. Playwright's own ways to find and click would count as the page's work. */
function instrument() {
  const pause = (milliseconds) => new Promise((next) => setTimeout(next, milliseconds));
  window.settled = async () => {
    do await pause(100);
    while (document.querySelector("main")?.ariaBusy !== "false");
    await pause(100);
  };
  window.press = async (label, within = document) => {
    const buttons = [...within.querySelectorAll("button")];
    buttons.find((button) => button.textContent.startsWith(label))?.click();
    await window.settled();
  };
}

async function pressOnCards(page, ...labels) {
  await page.evaluate(
    async ([labels, most]) => {
      const cards = [...document.querySelectorAll(".blocks > .card")];
      const isChart = (card) => card.querySelector("canvas");
      const isPaged = (card) => card.querySelector(".pager");
      const ofKinds = [cards.filter(isChart), cards.filter((card) => !isChart(card))];
      const pagedFirst = (kind) => kind.toSorted((a, b) => Boolean(isPaged(b)) - Boolean(isPaged(a)));
      for (const card of ofKinds.flatMap((kind) => pagedFirst(kind).slice(0, most))) {
        for (const label of labels) await window.press(label, card);
      }
    },
    [labels, MOST_CARDS],
  );
}

/** Moves the pointer over the first charts with its button down, which also turns a relief. */
async function drag(page) {
  const count = await page.evaluate(() => document.querySelectorAll("canvas").length);
  for (let index = 0; index < Math.min(count, MOST_CARDS); index++) {
    const { x, y } = await page.evaluate((index) => {
      const canvas = document.querySelectorAll("canvas")[index];
      canvas.scrollIntoView();
      return canvas.getBoundingClientRect().toJSON();
    }, index);
    await page.mouse.move(x + 100, y + 100);
    await page.mouse.down();
    await page.mouse.move(x + 250, y + 150, { steps: 5 });
    await page.mouse.up();
  }
}

async function resize(page) {
  for (const size of [NARROW, SCREEN.viewport]) {
    await page.setViewportSize(size);
    await page.evaluate(() => window.settled());
  }
}

const unfold = (page) =>
  page.evaluate(() => {
    for (const details of document.querySelectorAll("details:not(.export)")) details.open = true;
  });

const inDialog = (title, label) => (page) =>
  page.evaluate(
    async ([title, label]) => {
      await window.press(title, document.querySelector("header"));
      const dialog = document.querySelector("dialog[open]");
      await window.press(label, dialog);
      dialog.close();
    },
    [title, label],
  );

const STEPS = {
  pointing: drag,
  unfolding: unfold,
  resizing: resize,
  exporting: (page) => pressOnCards(page, "SVG", "PNG", "CSV", "LaTeX", "Copy for"),
  "turning pages": (page) => pressOnCards(page, "Next"),
  "listing numbers": (page) => pressOnCards(page, "Numbers as"),
  downloading: (page) => page.evaluate(() => window.press("Download", document.querySelector("main"))),
  reporting: inDialog("Report", "Download the report"),
  sharing: inDialog("Share", "Save a project"),
};

/** The longest task of the page's thread during `action`, in milliseconds. */
async function longestTask(page, action) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await action(page);
  await page.evaluate(() => window.settled());
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const thread = (event) => `${event.pid} ${event.tid}`;
  const ofPages = new Set(traceEvents.filter((event) => event.args?.name === "CrRendererMain").map(thread));
  const tasks = traceEvents.filter((event) => event.name === "RunTask" && ofPages.has(thread(event)));
  if (!tasks.some((task) => task.tdur)) throw new Error("the trace has no CPU times");
  return tasks.reduce((longest, task) => Math.max(longest, task.tdur ?? 0), 0) / 1000;
}

/** The longest task of each step. An alert at the end means that the limit was not reached, or an export failed. */
async function measure(site, address, files, isRefused) {
  const browser = await chromium.launch(launchOptions);
  const context = await browser.newContext({ ...SCREEN, permissions: ["clipboard-read", "clipboard-write"] });
  const page = await context.newPage();
  await page.addInitScript(instrument);
  await page.goto(`${site.url}#/learn/1`);
  await page.evaluate(() => window.settled());
  const awaited = Object.entries(files).map(([kind, path]) => `&use.${kind}=file:${basename(path)}`);
  const open = async () => {
    await page.goto(`${site.url}#/${address}${address.includes("?") ? "" : "?"}${awaited.join("")}`);
    if (awaited.length > 0) await page.locator("input[type=file]").setInputFiles(Object.values(files));
  };
  const times = {};
  for (const [name, step] of Object.entries({ opening: open, ...STEPS })) {
    times[name] = await longestTask(page, step);
    const alert = await page.evaluate(() => document.querySelector("main [role=alert]")?.textContent);
    if (Boolean(alert) !== Boolean(isRefused)) throw new Error(`${address}, ${name}: ${alert ?? "no refusal"}`);
  }
  await browser.close();
  return times;
}

export async function limits() {
  heading("At the limit", "Longest task while opening", "Longest afterwards", "While");
  const site = await serve();
  for (const [name, address, files, isRefused] of LIMITS) {
    if (!name.includes(process.env.LIMIT ?? "")) continue;
    const { opening, ...later } = await measure(site, address, files?.() ?? {}, isRefused);
    const [step, time] = Object.entries(later).reduce((worst, next) => (next[1] > worst[1] ? next : worst));
    row(name, `${opening.toFixed(0)} ms`, `${time.toFixed(0)} ms`, step);
  }
  site.close();
}
