import { readFileSync } from "node:fs";
import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

const SPREADS = readFileSync(samplePath("spreads-1"), "utf8");

test("a long file of spreads is recognised, and its gaps are counted", async ({ notch, page }) => {
  const [header, ...rows] = SPREADS.trim()
    .split("\n")
    .map((line) => line.split(","));
  const quotes = rows.flatMap((row) =>
    header.slice(1).map((name, column) => `${row[0]};${name};${row[column + 1].replace(".", ",")}`),
  );
  await notch.open("#/cds");
  await notch.drop("long.csv", ["Datum;Name;Spread", ...quotes].join("\n"));
  await notch.picture("Spreads");
  await notch.picture("Correlation of daily changes");
  await expect(page.locator(".warning")).toContainText("Filled 9 gaps");
  const { level_correlation, change_correlation } = command(["cds", "describe", "-"], SPREADS);
  expectSame(await notch.column("Mean correlation", "Mean"), [level_correlation.mean, change_correlation.mean]);
  await notch.go("Implied PDs");
  await notch.picture("Implied PDs");
});

test("one click ranks the models, and another opens the best", async ({ notch }) => {
  await notch.open("#/cds");
  await notch.go("Compare");
  const { models, best } = command(["cds", "compare", "-"], SPREADS);
  expectSame(
    await notch.column("Models", "AIC"),
    models.map((model) => model.aic).sort((a, b) => a - b),
    1e-9,
  );
  await notch.table("Models").getByRole("button").first().click();
  await expect(notch.control("Effects")).toHaveValue(models[best].effects);
  await notch.settled();
  expectSame([(await notch.column("Correlation function", "Two names, day 1"))[0]], [models[best].cross_name], 1e-4);
});

test("chains show their traces while they run, and can be cancelled", async ({ notch, page }) => {
  await page.goto(`${notch.url}#/cds/bayes?prior=polya-tree&burn=50&draws=100000`);
  await expect(page.locator(".figures")).toContainText(/Draws[\d,]{5,} in/);
  await notch.picture("Traces");
  await notch.press("Cancel");
  await expect(page.locator("main")).toContainText("cancelled");
  await notch.open("#/cds/bayes?burn=0&draws=20");
  await expect(notch.headline).toContainText("should not be trusted");
  await notch.choose("Draws a chain", "5000");
  await expect(notch.headline).not.toContainText("trusted");
});

test("pricing needs no file", async ({ notch, page }) => {
  await notch.open("#/cds/price?use.spreads=none");
  expectSame(await notch.column("Contracts", "Par spread, bp"), [60, 110, 150, 170]);
  await notch.set("Spreads, bp", "900,100,100,100");
  await expect(page.getByRole("alert")).toContainText("negative hazard");
});
