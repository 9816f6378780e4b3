import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

test("the calculator follows its sliders and switches to supervisory lights", async ({ notch }) => {
  await notch.open("#/backtest/calculator?margin=0.005");
  await expect(notch.headline).toContainText("Yellow: with 18 defaults among 1,000");
  await notch.set("Correlation", 0);
  await notch.set("Defaults", 60);
  await expect(notch.headline).toContainText("Red");
  const flags = ["--pd", "0.01", "--rho", "0.001", "--obligors", "1000", "--defaults", "45"];
  expectSame(await notch.column("Zones and tests", "p-value"), [command(["backtest", "test", ...flags]).p_value], 1e-8);
  await notch.set("Defaults, exact value", 14);
  await expect(notch.headline).toContainText("Yellow");
  await notch.control("Supervisory lights").check();
  await expect(notch.headline).toContainText("Green");
  await notch.picture("Power and lights");
});

test("pasted counts ask for their PDs, which can be typed either way", async ({ notch, page }) => {
  await notch.open("#/backtest");
  await notch.paste("grade\tperiod\tobligors\tdefaults\nA\t2020\t900\t0\nB\t2020\t400\t90\nA\t2021\t950\t3\n");
  await expect(notch.headline).toContainText("no PD yet for A, B");
  await notch.set("PD of A", "0,001");
  await notch.set("PD of B", "2%");
  await expect(notch.headline).toContainText(/Of 3 lights, red: 1.*B in 2020/);
  await page.getByTitle("A in 2020").click();
  await expect(notch.headline).toContainText(/A in 2020.*0 defaults among 900, a PD of 0.100\s%/);
});

test("a history with a master scale gives the grid and the pooled tests", async ({ notch }) => {
  await notch.open("#/backtest");
  await notch.unfold("Zones and tests");
  const { rows } = command(["backtest", "test", samplePath("bank-1"), "--master-scale", samplePath("scale-1")]);
  const pValues = rows.map((row) => row.p_value);
  expectSame(await notch.column("Zones and tests", "p-value"), pValues, 1e-8);

  await notch.drop("scale.csv", "Note;PD\nAAA;0,01\nAA;0,02\nA;0,03\nBBB;0,05\nBB;0,1\nB;0,5\nCCC;3\n");
  await notch.press("Percent");
  await expect(notch.control("PD of CCC")).toHaveValue("0.03");
  await notch.go("Portfolio");
  await notch.picture("ROC curve");
  await notch.go("All periods");
  await expect(notch.headline).toContainText(/more defaults than the PD allows.*CCC/);
  await notch.go("Loss distribution");
  await notch.press("Use the sample");
  await notch.picture("Loss distribution");
});
