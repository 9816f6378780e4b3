import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandText, expect, Notch, samplePath, test } from "./support/notch.js";

const DURATIONS = "time,event\n1,1\n2,1\n4,0\n";
const firstRows = (id, count) => readFileSync(samplePath(id), "utf8").split("\n").slice(0, count).join("\n");
const values = (page) =>
  page.locator("td, dd").evaluateAll((cells) => cells.map((cell) => cell.dataset.value ?? cell.textContent));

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
    const link = await notch.share();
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
  const [headline, link] = [await notch.headline.textContent(), await notch.share()];
  const project = await notch.download(() => notch.press("Save a project file"));
  await page.goto("about:blank");
  await page.goto(link.slice(0, -5));
  await expect(page.getByRole("alert")).toContainText("cut short");
  await notch.drop("analysis.notch", project);
  await expect(notch.headline).toHaveText(headline);
  await expect(notch.control("Kernel")).toHaveValue("uniform");
});

test("a link or an address of a newer version is refused, and stays in the address bar", async ({ notch, page }) => {
  for (const fragment of ["#/link/3/AAAA", "#/hazard?kernel=new&v=3"]) {
    await page.goto("about:blank");
    await notch.open(fragment);
    await expect(page.getByRole("alert")).toContainText("made by a newer version of Notch");
    await notch.addressWritten();
    expect(new URL(page.url()).hash).toBe(fragment);
  }
  await notch.drop("new.notch", "NOTCH\0\x03");
  await expect(page.getByRole("alert")).toContainText("project file was made by a newer version");
});

test("a link that a browser would not open is not offered", async ({ notch, page }) => {
  await notch.open("#/hazard");
  await notch.drop("large.csv", commandText(["simulate", "portfolio", "--obligors", "130000"]));
  await notch.press("Share");
  await expect(page.getByRole("alert")).toContainText(/more than 1,000,000. Save a project file instead/);
  await expect(notch.control("Link")).toHaveValue("");
  await expect(page.getByRole("button", { name: "Copy", exact: true })).toHaveCount(0);
  const project = await notch.download(() => notch.press("Save a project file"));
  expect(String(project.subarray(0, 5))).toBe("NOTCH");

  await notch.control("Settings only").check();
  await expect(notch.control("Link")).toHaveValue(/#\/link\/2\//);
});

/** Saves the files that the command names, runs it in their folder, and compares with the page's JSON. */
async function expectCommandToRun(notch, fileNames) {
  const folder = mkdtempSync(join(tmpdir(), "notch-"));
  await notch.unfold("Command and JSON");
  for (const name of fileNames) {
    const [download] = await Promise.all([notch.page.waitForEvent("download"), notch.press(`Download ${name}`)]);
    expect(download.suggestedFilename()).toBe(name);
    await download.saveAs(join(folder, name));
  }
  const shown = await notch.page.locator(".command").textContent();
  const script = `notch() { command "\${NOTCH:-notch}" "$@"; }; ${shown} --json`;
  const printed = execFileSync("sh", ["-c", script], { cwd: folder, encoding: "utf8", stdio: "pipe" });
  const saved = await notch.download(() => notch.press("Download the result as JSON"));
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(7)) : value);
  expect(JSON.parse(printed, rounded)).toEqual(JSON.parse(saved, rounded));
}

test("whoever got a link can run the command under its result", async ({ notch, browser }) => {
  await notch.open("#/backtest");
  await notch.drop("Q4 ratings.csv", firstRows("bank-1", 3000));
  await notch.paste(readFileSync(samplePath("scale-1"), "utf8").replaceAll(",", "\t"));
  await expectCommandToRun(notch, ["Q4 ratings.csv", "pasted-cells.csv"]);

  const receiver = new Notch(await (await browser.newContext()).newPage(), await notch.share());
  await receiver.open();
  await expectCommandToRun(receiver, ["Q4-ratings-extract.csv", "pasted-cells-extract.csv"]);
  await receiver.page.context().close();
});

test("Data gives back a loaded file as it came", async ({ notch, page }) => {
  const workbook = readFileSync(new URL("../crates/input/tests/history.xlsx", import.meta.url));
  await notch.open("#/data");
  await notch.drop("history.xlsx", workbook);
  await notch.unfold("Kinds of data");
  const [download] = await Promise.all([page.waitForEvent("download"), notch.press(/^Download$/)]);
  expect(download.suggestedFilename()).toBe("history.xlsx");
  expect(readFileSync(await download.path()).equals(workbook)).toBe(true);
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
