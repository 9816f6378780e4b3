// Times the built page in Chromium.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "../tests/node_modules/@playwright/test/index.mjs";
import { launchOptions } from "../tests/support/chromium.js";
import { DIST, serve } from "../tests/support/site.js";
import { heading, history, made, median, megabytes, row, seconds, spreads } from "./tools.js";

/** Runs in the page. `shown` resolves after the frame that shows the answer. */
function instrument() {
  window.shown = async () => {
    const main = document.querySelector("main");
    await new Promise((next) => setTimeout(next));
    while (main.ariaBusy === "true") {
      await new Promise((changed) => new MutationObserver(changed).observe(main, { attributes: true }));
    }
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
    const alert = document.querySelector("[role=alert]");
    if (alert) throw new Error(alert.textContent);
  };
  addEventListener(
    "change",
    () => {
      const start = performance.now();
      window.loaded = new Promise((next) => setTimeout(next))
        .then(window.shown)
        .then(() => (performance.now() - start) / 1000);
    },
    true,
  );
  window.longestTask = 0;
  new PerformanceObserver((list) => {
    window.longestTask = Math.max(window.longestTask, ...list.getEntries().map((entry) => entry.duration));
  }).observe({ type: "longtask" });
}

/** A fresh browser on a fresh server. */
async function withPage(fragment, use) {
  const [site, browser] = [await serve(), await chromium.launch(launchOptions)];
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
  page.setDefaultTimeout(300_000);
  // A browser that is still starting would take a core from the page.
  await page.waitForTimeout(1500);
  await page.addInitScript(instrument);
  await page.goto(site.url + fragment);
  await page.waitForSelector(".headline");
  const firstChart = await page.evaluate(() => window.shown().then(() => performance.now() / 1000));
  // The service worker installs after a second, and would take a core from what is timed.
  await page.waitForTimeout(2000);
  const result = await use(page, firstChart);
  await browser.close();
  site.close();
  return result;
}

async function load(page, file) {
  await page.locator("input[type=file]").setInputFiles(file);
  return page.evaluate(() => window.loaded);
}

/** Of all the browser's processes together. `VmRSS` is their present memory and `VmHWM` their peak. */
async function memory(page, field) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const bytes = ({ id }) => 1024 * Number(readFileSync(`/proc/${id}/status`, "utf8").match(`${field}:\\s*(\\d+)`)[1]);
  return processInfo.map(bytes).reduce((sum, own) => sum + own);
}

/** From picking the file to the painted result, and the memory that this adds. The page is waiting for that file. */
export async function fileToResult(route, file, runs) {
  const results = [];
  const fragment = `#/${route}${route.includes("?") ? "&" : "?"}use.history=file:${file.split("/").pop()}`;
  while (results.length < runs) {
    results.push(
      await withPage(fragment, async (page) => {
        const before = await memory(page, "VmRSS");
        return { time: await load(page, file), memory: (await memory(page, "VmHWM")) - before };
      }),
    );
  }
  return { time: median(results.map((own) => own.time)), memory: results[0].memory };
}

const open = (page, fragment) =>
  page.evaluate(async (fragment) => {
    const start = performance.now();
    location.hash = fragment;
    await new Promise((changed) => addEventListener("hashchange", changed, { once: true }));
    await window.shown();
    return (performance.now() - start) / 1000;
  }, fragment);

/** From a slider's input event to the painted frame, at 21 positions. */
const slide = (slider) =>
  slider.evaluate(async (slider) => {
    const times = [];
    for (let position = 0; position <= 200; position += 10) {
      const start = performance.now();
      slider.value = position;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await window.shown();
      times.push((performance.now() - start) / 1000);
    }
    return times;
  });

const spread = (times) => `median ${seconds(median(times))}, worst ${seconds(Math.max(...times))}`;

async function smallData(page) {
  const labelled = (label) => page.getByLabel(label, { exact: true });
  await open(page, "#/backtest/calculator?obligors=10000&defaults=180");
  row("Backtest calculator at 10,000 obligors, PD slider", spread(await slide(labelled("PD"))));
  row(
    "One grade of 1,000,000 obligors",
    seconds(await open(page, "#/backtest/calculator?obligors=1000000&defaults=18000")),
  );
  const surface = "#/frailty?use.periods=sample:periods-1&source=periods";
  await open(page, `${surface}&points=3`);
  row("Frailty at 35 periods, 41 × 41 slice", seconds(await open(page, `${surface}&kind=slice`)));
  row("Its profile", seconds(await open(page, surface)));
  for (let lesson = 1; lesson <= 9; lesson++) {
    await open(page, `#/learn/${lesson}?seed=1`);
    row(`Lesson ${lesson}, first slider`, spread(await slide(page.getByRole("slider").first())));
  }
  await open(page, "#/cds/compare");
  row("CDS models compared, at 13 names by 394 days", seconds(await load(page, spreads(13, 394))));
  await open(page, "#/backtest");
  const pds = Array.from({ length: 20 }, (_, grade) => 0.0003 * 1.4 ** grade);
  row(
    "Exact lights for 20 grades by 20 years of 10,000",
    seconds(await load(page, made("counts.csv", `simulate defaults --pd ${pds} --obligors 10000 --periods 20`))),
  );
}

async function largeData(page) {
  const bandwidth = page.getByLabel("Bandwidth", { exact: true });
  await page.evaluate("window.longestTask = 0");
  await load(page, history(1));
  row("Hazard of 1,000,000 actions, bandwidth slider", spread(await slide(bandwidth)));
  await open(page, "#/intensities");
  row("Their three intensities", spread(await slide(bandwidth)));
  await page.getByLabel("Kernel", { exact: true }).selectOption("gaussian");
  await page.evaluate(() => window.shown());
  row("The same with the Gaussian kernel", spread(await slide(bandwidth)));
  row(
    "Longest block of the page's thread meanwhile (0 if under 50 ms)",
    `${await page.evaluate("window.longestTask")} ms`,
  );
}

async function monthlySeries(page) {
  const month = (index) =>
    `${2002 + Math.floor(index / 12)}-${String((index % 12) + 1).padStart(2, "0")}-01,${Math.sin(index / 9)}`;
  const buffer = Buffer.from(["date,gdp", ...Array.from({ length: 216 }, (_, index) => month(index))].join("\n"));
  const before = await memory(page, "VmRSS");
  await load(page, { name: "monthly.csv", mimeType: "text/csv", buffer });
  const time = await load(page, made("100000.csv", "simulate portfolio --obligors 100000"));
  row(
    "Regression of 100,000 obligors on a monthly series",
    `${seconds(time)}, ${megabytes((await memory(page, "VmHWM")) - before)}`,
  );
}

export async function interactions() {
  heading("In the page", "Measured");
  const files = readdirSync(DIST, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const size = files.reduce((sum, file) => sum + gzipSync(readFileSync(join(file.parentPath, file.name))).length, 0);
  row("The whole site, gzipped", `${(size / 1e6).toFixed(2)} MB`);
  const starts = [];
  while (starts.length < 5) starts.push(await withPage("", (_, firstChart) => firstChart));
  row("First chart, with an empty cache", spread(starts));
  await withPage("", smallData);
  await withPage("#/hazard", largeData);
  await withPage(
    "#/regression?covariates=leverage,gdp&use.history=file:100000.csv&use.macro=file:monthly.csv",
    monthlySeries,
  );
}
