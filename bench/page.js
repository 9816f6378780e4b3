// Times the built page in Chromium.
// usage: node bench/page.js HISTORY.csv
import { chromium } from "../tests/node_modules/@playwright/test/index.mjs";
import { launchOptions } from "../tests/support/chromium.js";
import { serve } from "../tests/support/site.js";

const site = await serve();
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1360, height: 900 } });
page.setDefaultTimeout(300_000);

const print = (what, value) => console.log(`| ${what} | ${value} |`);
const settled = () => page.waitForSelector('main[aria-busy="false"]');

/** Runs in the page: resolves after the frame that shows the answer. */
await page.addInitScript(() => {
  window.shown = async () => {
    const main = document.querySelector("main");
    await new Promise((next) => setTimeout(next));
    while (main.ariaBusy === "true") {
      await new Promise((changed) => new MutationObserver(changed).observe(main, { attributes: true }));
    }
    await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  };
  window.longestTask = 0;
  new PerformanceObserver((list) => {
    window.longestTask = Math.max(window.longestTask, ...list.getEntries().map((entry) => entry.duration));
  }).observe({ type: "longtask" });
});

async function open(fragment) {
  await page.evaluate((fragment) => {
    location.hash = fragment;
  }, fragment);
  await page.waitForTimeout(300);
  await settled();
}

/** From a slider's input event to the painted frame, at 21 positions. */
async function slide(what, label) {
  const times = await page.getByLabel(label, { exact: true }).evaluate(async (slider) => {
    const times = [];
    for (let position = 0; position <= 200; position += 10) {
      const start = performance.now();
      slider.value = position;
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await window.shown();
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b);
  });
  print(what, `median ${times[10].toFixed(0)} ms, worst ${times[20].toFixed(0)} ms`);
}

async function time(what, fragment) {
  const milliseconds = await page.evaluate(async (fragment) => {
    const start = performance.now();
    location.hash = fragment;
    await new Promise((changed) => addEventListener("hashchange", changed, { once: true }));
    await window.shown();
    return performance.now() - start;
  }, fragment);
  print(what, `${milliseconds.toFixed(0)} ms`);
}

async function load(what, path) {
  const start = performance.now();
  await page.locator("input[type=file]").setInputFiles(path);
  await page.evaluate(() => window.shown());
  print(what, `${((performance.now() - start) / 1000).toFixed(2)} s`);
}

await page.goto(site.url);
await page.waitForSelector("canvas[width]");
print("First chart", `${(await page.evaluate(() => window.shown().then(() => performance.now()))).toFixed(0)} ms`);

await open("#/backtest/calculator?obligors=10000&defaults=180");
await slide("Backtest calculator at 10,000 obligors, PD slider", "PD");
await slide("The same, correlation slider", "Correlation");
await time("One grade of 1,000,000 obligors", "#/backtest/calculator?obligors=1000000&defaults=18000");
await open("#/frailty?use.periods=sample:periods-1&source=periods&points=3");
const surface = "#/frailty?use.periods=sample:periods-1&source=periods";
await time("Frailty at 35 periods, 41 × 41 slice", `${surface}&kind=slice`);
await time("Its profile in sigma and rho", surface);
await time("Its profile in both baselines", `${surface}&x=q_up&y=q_down`);

await open("#/backtest");
const cells = Array.from({ length: 400 }, (_, cell) => [cell % 20, Math.floor(cell / 20)]);
const row = ([grade, year]) => `G${grade},${2000 + year},10000,${grade * year * 5},${0.0003 * 1.4 ** grade}`;
const buffer = Buffer.from(["grade,period,obligors,defaults,pd", ...cells.map(row)].join("\n"));
await load("Exact lights for 20 grades by 20 years of 10,000", { name: "counts.csv", mimeType: "text/csv", buffer });

await open("#/hazard");
await page.evaluate("window.longestTask = 0");
await load("From the file to the hazard", process.argv[2]);
await slide("Hazard, bandwidth slider", "Bandwidth");
await open("#/intensities");
await slide("Three intensities, bandwidth slider", "Bandwidth");
await page.getByLabel("Kernel", { exact: true }).selectOption("gaussian");
await settled();
await slide("The same with the Gaussian kernel", "Bandwidth");
print("Longest block of the page's thread (0 if under 50 ms)", `${await page.evaluate("window.longestTask")} ms`);

await browser.close();
site.close();
