// Results at the limits: the page holds a bounded part and says so, and exports have everything.
// How long its thread works on them is measured by `scripts/bench limits`.
import { utimesSync, writeFileSync } from "node:fs";
import { badRows, defaultCounts, everyMove, macroSeries, SCALE, withColumns } from "./support/large.js";
import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

const MOST_CELLS = 1200;
const MOST_PIXELS = 4096 * 2048;
const MOST_PIXELS_OF_SIDE = 16_384;

const lines = (file) => String(file).trimEnd().split("\n");
const cardOf = (page, title) => page.locator(".blocks > .card", { has: page.getByTitle(`Export: ${title}`) }).first();

async function fromMenu(card, name) {
  await card.locator(".export").evaluate((menu) => {
    menu.open = true;
  });
  await card.getByRole("button", { name, exact: true }).click();
}

const exported = (notch, card, name) => notch.download(() => fromMenu(card, name));

async function downloadedJson(notch) {
  await notch.unfold("Command and JSON");
  return JSON.parse(await notch.download(() => notch.press("Download the result as JSON")));
}

/** Starts a bootstrap that would take far longer than a test, and cancels it. */
async function cancelBootstrap(notch) {
  await notch.unfold("More settings");
  await notch.control("Bootstrap, as text").fill("100000");
  await notch.control("Bootstrap, as text").blur();
  await expect.poll(() => notch.control("Progress").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await notch.press("Cancel");
  await expect(notch.page.locator("main")).toContainText("The calculation was cancelled.");
}

test("a fine surface is drawn coarsely, and its numbers stay whole", async ({ notch, page }) => {
  await notch.open("#/frailty?use.periods=sample:periods-1&source=periods&model=gamma&kind=slice&points=401");
  const map = cardOf(page, "Slice likelihood");
  await expect(map).toContainText("Drawn from 101 × 101 of 401 × 401 points.");
  await notch.picture("Slice likelihood");
  await notch.picture("The surface in relief");

  const rows = lines(await exported(notch, map, "CSV")).slice(1);
  const { loglik } = await downloadedJson(notch);
  expect(rows.map((row) => Number(row.split(",")[2]))).toEqual(loglik.flat());
  expect(rows.length).toBe(401 * 401);

  await fromMenu(map, "Numbers as a table");
  await expect(map).toContainText("Rows 1 to 400 of 160,801.");
  await map.getByLabel("Page").fill("999");
  await map.getByLabel("Page").blur();
  await expect(map).toContainText("Rows 160,801 to 160,801 of 160,801.");
  await expect(map.locator("td").last()).toHaveAttribute("data-value", String(loglik.flat().at(-1)));

  const svg = String(await exported(notch, map, "SVG"));
  expect(svg).toContain("Drawn from 101 × 101 of 401 × 401 points.");
  expect(svg.length).toBeLessThan(2e6);
  await notch.press("Report");
  expect((await notch.download(() => notch.press("Download the report"))).length).toBeLessThan(4e6);
});

test("a long curve is thinned, and its CSV has every point", async ({ notch, page }) => {
  await notch.open("#/hazard?points=100000");
  const card = cardOf(page, "Hazard");
  await expect(card).toContainText(/Drawn from [\d,]{1,6} of 200,\d{3} points/);
  await notch.chart("Hazard").hover({ position: { x: 400, y: 150 } });
  await expect(page.locator(".readout")).toContainText(/Hazard: [\d.]+\s%/);
  const rows = lines(await exported(notch, card, "CSV")).filter((row) => row.startsWith("Hazard,"));
  const { curve } = command(["hazard", samplePath("bank-1"), "--points", "100000"]);
  const everyThousandth = (_, index) => index % 1000 === 500;
  expect(rows.length).toBe(100_000);
  expectSame(
    rows.filter(everyThousandth).map((row) => Number(row.split(",")[2])),
    curve.filter(everyThousandth).map((point) => point.estimate),
    1e-8,
  );
});

test("a long table comes in pages, and its exports have every row", async ({ notch, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await notch.open("#/backtest?model=binomial");
  await notch.drop("counts.csv", defaultCounts(100, 200));
  await notch.unfold("Zones and tests");
  const zones = cardOf(page, "Zones and tests");
  await expect(zones).toContainText("Rows 1 to 100 of 20,000.");
  await zones.getByRole("button", { name: "Next" }).click();
  await expect(zones).toContainText("Rows 101 to 200 of 20,000.");
  await expect(zones.locator("tbody tr").first()).toHaveText(/^G02/);
  expect(await page.locator("td").count()).toBeLessThanOrEqual(2 * MOST_CELLS);

  expect(lines(await exported(notch, zones, "CSV")).length).toBe(20_001);
  expect(String(await exported(notch, zones, "LaTeX")).match(/\\\\\n/g).length).toBe(20_001);
  await fromMenu(zones, "Copy for a spreadsheet");
  await expect(zones.getByRole("button", { name: "Copied" })).toBeVisible();
  expect(lines(await page.evaluate(() => navigator.clipboard.readText())).length).toBe(20_001);

  const lights = cardOf(page, "Lights by grade");
  await lights.getByLabel("Page").fill("999");
  await lights.getByLabel("Page").blur();
  await lights.getByTitle("G99 in 2:").click();
  await expect(notch.headline).toContainText("Drawn below is G99 in 2.");
  await expect(lights.getByTitle("G99 in 2:")).toHaveAttribute("aria-pressed", "true");
  await expect(zones).toContainText("Rows 101 to 200 of 20,000.");
});

test.describe("on a phone's dense screen", () => {
  test.use({ viewport: { width: 380, height: 800 }, deviceScaleFactor: 3 });

  test("grade by grade comes in pages, on a canvas that any browser can hold", async ({ notch, page }) => {
    const expectHeld = ([width, height]) => {
      expect(Math.max(width, height)).toBeLessThanOrEqual(MOST_PIXELS_OF_SIDE);
      expect(width * height).toBeLessThanOrEqual(MOST_PIXELS);
    };
    await notch.open(`#/intensities/pairs?bandwidth=1&use.history=file:moves.csv&history.scale=${SCALE}`);
    await notch.drop("moves.csv", everyMove(6));
    const title = "Intensities per year";
    const card = cardOf(page, title);
    await expect(card).toContainText("Plots 1 to 100 of 594.");
    expectHeld(await notch.chart(title).evaluate((canvas) => [canvas.width, canvas.height]));
    const png = await exported(notch, card, "PNG");
    expectHeld([png.readUInt32BE(16), png.readUInt32BE(20)]);

    const first = await notch.picture(title);
    await card.getByRole("button", { name: "Next" }).click();
    await expect(card).toContainText("Plots 101 to 200 of 594.");
    await notch.settled();
    expect(await notch.picture(title)).not.toBe(first);
    expect(lines(await exported(notch, card, "CSV")).length).toBe(1 + 594 * 61);
    expect(String(await exported(notch, card, "SVG")).match(/ → /g).length).toBe(594);
  });
});

test("of 20,000 columns the form offers some, and finds the others", async ({ notch, page }) => {
  await notch.open("#/regression");
  await notch.drop("wide.csv", withColumns(20, 19_997));
  await expect(page.locator(".panel")).toContainText("Showing the first 200 of 19,998.");
  expect(await page.locator(".ticks input").count()).toBe(200);
  await notch.control("Find in: Covariates").fill("x19996");
  await notch.control("x19996").check();
  await expect(notch.table("Upgrades: coefficients")).toContainText("x19996");
});

test("of thousands of periods a list offers some, and finds the others", async ({ notch }) => {
  await notch.open("#/backtest/portfolio?rho=0");
  await notch.drop("counts.csv", defaultCounts(2, 2000));
  expect(await notch.control("Period to draw").locator("option").count()).toBe(250);
  await notch.control("Find in: Period to draw").fill("1234");
  await notch.choose("Period to draw", "1234");
  await notch.picture("ROC curve, 1234");
});

test("of many bad rows the page lists the first, and the download all", async ({ notch, page }) => {
  await notch.open("#/data");
  await notch.drop("bad.csv", badRows(5000));
  await expect(notch.table("Bad rows").locator("tbody tr")).toHaveCount(200);
  await expect(page.locator(".error")).toContainText("These are the first 200.");
  const rows = lines(await notch.download(() => notch.press("Download 5,000 bad rows")));
  expect([rows.length, rows.at(-1).split(",")[0]]).toEqual([5001, "5002"]);
});

test("a draft can be exported while the finest surface is computed, and Cancel ends that", async ({ notch, page }) => {
  await page.goto(`${notch.url}#/frailty?points=1001`);
  const map = cardOf(page, "Profile likelihood");
  const draft = await exported(notch, map, "CSV");
  expect(lines(draft).length).toBe(1 + 11 * 11);
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
  await notch.press("Cancel");
  expect(await exported(notch, map, "CSV")).toEqual(draft);
  await notch.unfold("Command and JSON");
  await expect(page.locator("details", { has: page.locator(".command") })).toContainText("is unfinished");
});

test("after Cancel the exports, the command and the JSON are of the result that is shown", async ({ notch, page }) => {
  await notch.open("#/matrices?compare=~");
  const pds = await notch.column("PD within 1 year", "Upper");
  await cancelBootstrap(notch);
  const rows = lines(await exported(notch, cardOf(page, "PD within 1 year"), "CSV")).slice(1);
  expect(rows.map((row) => Number(row.split(",")[3]))).toEqual(pds);
  const { upper } = await downloadedJson(notch);
  expect(upper.slice(0, -1).map((row) => row.at(-1))).toEqual(pds);
  await expect(page.locator(".command")).toHaveText(/^notch matrix (?!.*bootstrap)/);
});

test("the whole of a thinned chart outlives its worker", async ({ notch, page }) => {
  await notch.open("#/hazard?points=10000");
  const before = await exported(notch, cardOf(page, "Hazard"), "CSV");
  await page.workers()[0].evaluate(() => {
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await notch.choose("Kernel", "uniform");
  await expect(page.getByRole("alert")).toContainText("restarted");
  expect(await exported(notch, cardOf(page, "Hazard"), "CSV")).toEqual(before);
});

test("a result leaves the screen with any file that it was made from", async ({ notch, page }) => {
  await notch.open("#/regression");
  await notch.drop("ratings.csv", withColumns(200, 1));
  await notch.drop("macro.csv", macroSeries(2));
  await notch.choose("Series m1", "0");
  await expect(notch.table("Upgrades: coefficients")).toContainText("m1");
  await notch.drop("other-macro.csv", macroSeries(1));
  await expect(page.getByRole("alert")).toContainText("m1");
  await expect(page.locator(".blocks > *")).toHaveCount(0);
});

/** A history of 21 MB. Each version has the same size and time, so the browser cannot tell them apart. */
function writeLargeFile(path, firstRating) {
  const history = withColumns(1000, 1, () => "x".repeat(7000));
  writeFileSync(path, history.replace(",BB,", `,${firstRating},`));
  utimesSync(path, 1e9, 1e9);
}

async function openLargeFile(notch) {
  const path = test.info().outputPath("large.csv");
  writeLargeFile(path, "BB");
  await notch.open("#/matrices");
  await notch.page.locator("input[type=file]").setInputFiles(path);
  await expect(notch.page.locator(".source")).toContainText("large.csv");
  await notch.settled();
  return path;
}

test("a large file that has changed on disk is refused after Cancel", async ({ notch, page }) => {
  const path = await openLargeFile(notch);
  await cancelBootstrap(notch);
  writeLargeFile(path, "AA");
  await notch.set("Bootstrap, as text", "");
  await expect(page.getByRole("alert")).toContainText("The file has changed since it was first read");
});

test("a large file that has changed on disk is refused by a pool", async ({ notch, page }) => {
  writeLargeFile(await openLargeFile(notch), "AA");
  await notch.unfold("More settings");
  await notch.set("Bootstrap, as text", "100000");
  await expect(page.getByRole("alert")).toContainText("The file has changed since it was first read");
});

for (const [language, mark] of [
  ["de-DE", ","],
  ["C", "."],
  ["en-US@posix", "."],
]) {
  test(`a copy for a spreadsheet has the decimal mark of the language ${language}`, async ({
    notch,
    page,
    context,
  }) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await page.addInitScript((value) => Object.defineProperty(navigator, "language", { value }), language);
    await notch.open("#/matrices");
    await fromMenu(cardOf(page, "PD within 1 year"), "Copy for a spreadsheet");
    await expect(page.getByRole("button", { name: "Copied" })).toBeVisible();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(`\nBBB\t0${mark}0`);
  });
}
