import { cpSync, mkdtempSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandText, expect, Notch, samplePath, test } from "./support/notch.js";
import { DIST } from "./support/site.js";

const DURATIONS = "time,event\n1,1\n2,1\n4,0\n";
const firstRows = (id, count) => readFileSync(samplePath(id), "utf8").split("\n").slice(0, count).join("\n");
const values = (page) =>
  page.locator("td, dd").evaluateAll((cells) => cells.map((cell) => cell.dataset.value ?? cell.textContent));

async function share({ page }) {
  await page.getByRole("button", { name: "Share" }).click();
  await expect(page.getByLabel("Link", { exact: true })).toHaveValue(/#\/link\/1\//);
  return page.getByLabel("Link", { exact: true }).inputValue();
}

// The address, the sample that plays the user's file, and the flags that the user changes.
const VIEWS = [
  ["matrices", "bank-1", "method=cohort&bootstrap=50&seed=7"],
  ["hazard", "bank-1", "kernel=gaussian&bandwidth=0.7"],
  ["intensities", "bank-1", "neighbours=40"],
  ["pricing", "bank-1", "grade=B&maturity=3"],
  ["regression", "noisy-1", "covariates=x1,x2"],
  ["score-test", "noisy-1", "covariates=x1,x3"],
  ["backtest", "counts-1", "source=counts&model=binomial"],
  ["frailty/fit", "periods-1", "source=periods&model=gamma"],
  ["cds/bayes", "spreads-1", "draws=500&seed=3"],
  ["data", "bank-1", ""],
];

for (const [view, sample, flags] of VIEWS) {
  test(`a link to ${view} gives a fresh browser and the command the same numbers`, async ({ notch, page, browser }) => {
    await notch.open(`#/${view}`);
    await notch.drop("mine.csv", firstRows(sample, 3000));
    await expect(page).toHaveURL(/file:mine/);
    await page.evaluate((flags) => {
      location.hash += `&${flags}`;
    }, flags);
    await page.waitForTimeout(200);
    await notch.settled();
    const [headline, numbers] = [await notch.headline.textContent(), await values(page)];
    expect(numbers.length).toBeGreaterThan(3);
    const link = await share(notch);
    await expect(page.getByRole("dialog")).toContainText("contains your data");

    const fresh = new Notch(await (await browser.newContext()).newPage(), link);
    await fresh.open();
    await expect(fresh.headline).toHaveText(headline);
    expect(await values(fresh.page)).toEqual(numbers);
    await fresh.page.reload();
    await expect(fresh.headline).toHaveText(headline);
    expect(fresh.faults).toEqual([]);
    await fresh.page.context().close();
    const words = (text) => text.replace(/\s+/g, " ").replaceAll("−", "-");
    const printed = words(commandText(["run", "-"], link));
    for (const text of [headline, ...(await page.locator("dd").allTextContents())])
      expect(printed).toContain(words(text));
  });
}

test("a project file opens by drop, and a cut link says so", async ({ notch, page }) => {
  await notch.open("#/hazard?kernel=uniform");
  await notch.drop("mine.csv", DURATIONS);
  const [headline, link] = [await notch.headline.textContent(), await share(notch)];
  const project = await notch.download(() => notch.press("Save a project file"));
  await page.goto("about:blank");
  await page.goto(link.slice(0, -5));
  await expect(page.getByRole("alert")).toContainText("cut short");
  await notch.drop("analysis.notch", project);
  await expect(notch.headline).toHaveText(headline);
  await expect(notch.control("Kernel")).toHaveValue("uniform");
});

test("kept data outlast a reload and a link, until they are forgotten", async ({ notch, page }) => {
  await notch.open("#/matrices");
  const link = await share(notch);
  await notch.press("Close");
  await notch.go("Hazard");
  await notch.drop("mine.csv", DURATIONS);
  const headline = await notch.headline.textContent();
  await share(notch);
  await notch.press("Keep my data in this browser");
  await expect(page).toHaveURL(/file:mine/);
  await page.reload();
  await expect(notch.headline).toHaveText(headline);

  await page.goto(link);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Matrices");
  await page.goto("about:blank");
  await notch.open();
  await expect(notch.headline).toHaveText(headline);

  await share(notch);
  await notch.press("Forget the kept data");
  await expect(page).toHaveURL(/file:mine/);
  await page.reload();
  await expect(notch.headline).toContainText("drop it here again");
});

test("work kept by format version 1 comes back", async ({ notch, page }) => {
  await notch.open();
  const project = [...readFileSync(new URL("../crates/workbench/tests/frozen/1.notch", import.meta.url))];
  await page.evaluate((project) => {
    const key = `notch:1:${location.pathname}`;
    localStorage.setItem(
      key,
      "#/hazard?at=1.5&bandwidth=1&boundary=none&kernel=uniform&source=durations&use.durations=file:example.csv",
    );
    const opening = indexedDB.open("notch", 1);
    opening.onupgradeneeded = () =>
      opening.result.createObjectStore("projects").put(new Blob([Uint8Array.from(project)]), key);
    return new Promise((done) => {
      opening.onsuccess = done;
    });
  }, project);
  await page.goto("about:blank");
  await notch.open();
  expect((await notch.column("Hazard per year", "Hazard"))[0]).toBeCloseTo(0.3, 12);
});

test("after one visit the page works offline, and an update comes whole", async ({ notch, page, site }) => {
  await notch.open();
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  const update = mkdtempSync(join(tmpdir(), "notch-"));
  cpSync(DIST, update, { recursive: true });
  const folder = readdirSync(update).find((name) => /^v\d+$/.test(name));
  renameSync(join(update, folder), join(update, "v0"));
  for (const name of ["index.html", "offline.js"]) {
    writeFileSync(join(update, name), readFileSync(join(update, name), "utf8").replaceAll(folder, "v0"));
  }
  site.folder = update;
  await page.reload();
  await notch.settled();
  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name));
  expect(loaded.filter((url) => !url.includes("/v0/"))).toEqual([]);

  site.close();
  await page.reload();
  await notch.go("Hazard");
  await notch.drop("mine.csv", DURATIONS);
  await notch.picture("Hazard");
});

test("grades that look like markup or formulas stay text everywhere", async ({ notch, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  await notch.open(`#/matrices?use.history=file:odd.csv&history.scale=${encodeURIComponent(`${markup},=1+1,D`)}`);
  await notch.drop("odd.csv", `id,date,rating\n1,0,${markup}\n1,1,=1+1\n1,2,D\n2,0,=1+1\n2,3,${markup}\n`);
  await expect(page.locator("main")).toContainText(markup);
  await expect(page.locator("img")).toHaveCount(0);

  const menu = page.locator(".export").first();
  await menu.locator("summary").click();
  const save = (name) => notch.download(() => menu.getByRole("button", { name, exact: true }).click());
  const svg = String(await save("SVG"));
  expect(svg).toContain("&lt;img");
  expect(svg).not.toContain("<img");
  expect(String(await save("CSV"))).toMatch(/^'=1\+1,/m);
  expect(String((await save("PNG")).subarray(1, 4))).toBe("PNG");

  await notch.unfold("Command and JSON");
  expect(JSON.parse(await notch.download(() => notch.press("Download the result as JSON"))).scale[0]).toBe(markup);
  await expect(page.locator(".command")).toContainText(`--scale '${markup},=1+1,D'`);

  await notch.press("Report");
  const report = String(await notch.download(() => notch.press("Download the report")));
  expect(report).toMatch(/SHA-256: [0-9a-f]{64}/);
  expect(report).toContain("&lt;img src=x onerror=alert(1)&gt;");
  expect(report).not.toContain("<img");
});
