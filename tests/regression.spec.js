import { readFileSync } from "node:fs";
import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

test("ticked covariates and a dropped macro file give the command's coefficients", async ({ notch, page }) => {
  await notch.open("#/regression");
  await notch.drop("bank.csv", readFileSync(samplePath("bank-1")));
  await expect(notch.headline).toContainText("no covariate");
  await notch.drop("macro.csv", readFileSync(samplePath("economy-1")));
  await notch.control("leverage").check();
  await notch.choose("Series gdp", "3");
  const flags = ["--macro", samplePath("economy-1"), "--covariates", "leverage,gdp@3"];
  const { down } = command(["regress", samplePath("bank-1"), ...flags]);
  const estimates = down.coefficients.map((term) => term.estimate);
  expectSame(await notch.column("Downgrades: coefficients", "Estimate"), estimates, 1e-8);
  await notch.picture("Hazard ratios");

  await notch.unfold("Outlook by grade");
  const usual = (await notch.column("Outlook by grade", "PD")).at(-1);
  await notch.set("Set gdp", 0);
  expect((await notch.column("Outlook by grade", "PD")).at(-1)).toBeGreaterThan(1.5 * usual);

  await page.getByLabel("Scan the series").check();
  await expect(notch.table("Lag scan")).toContainText(/Downgradesgdp[234]0/);
});

test("the score test tells the two samples apart, and its bootstrap equals the command's", async ({ notch }) => {
  await notch.open("#/score-test?use.history=sample:noisy-1");
  await expect(notch.headline).toContainText(/χ² = .* on 2 degrees.*point to measurement error or other/);
  await notch.picture("Residuals");
  await notch.unfold("Samples to compare");
  await notch.press("without measurement error");
  await expect(notch.headline).toContainText("no sign of measurement error");
  expect(await notch.column("The three variances", "Statistic")).toHaveLength(3);
  await notch.choose("Bootstrap", "999");
  const { bootstrap } = command([
    "score-test",
    samplePath("clean-1"),
    "--covariates",
    "x1,x2,x3",
    "--bootstrap",
    "999",
  ]);
  await expect(notch.page.locator(".figures")).toContainText(`(999 draws)${bootstrap.p_value.toFixed(3)}`);
});

test("a study shows its progress and can be cancelled", async ({ notch, page }) => {
  await page.goto(`${notch.url}#/learn/lab/score-test?reps=50000`);
  await expect(notch.headline).toContainText("of the simulated portfolios");
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\./);
  await notch.press("Cancel");
  await expect(page.getByRole("status")).toContainText("cancelled");
  await expect.poll(() => page.workers().length).toBe(0);

  await notch.set("Replications", 40);
  const { cells } = command(["study", "score-test", "--reps", "40"]);
  const rates = cells.map((cell) => cell.efficient.rate);
  expectSame(await notch.column("Rejection rates", "efficient"), rates);
});
