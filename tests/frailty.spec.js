import { readFileSync } from "node:fs";
import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

test("the surface comes with the command's estimates, and the cycle shows the recession", async ({ notch }) => {
  await notch.open("#/frailty");
  await expect(notch.headline).toContainText("The worst period is 2009");
  await notch.picture("Profile likelihood of sigma and rho");
  const { estimates } = command(["frailty", "fit", samplePath("bank-1")]);
  const expected = Object.values(estimates).map((own) => own.estimate);
  expectSame(await notch.column("Estimates", "Estimate"), expected, 1e-5);
});

test("the axes can be chosen, and the relief turns under the pointer and the keys", async ({ notch, page }) => {
  await notch.open("#/frailty");
  await notch.drop("periods.csv", readFileSync(samplePath("periods-1")));
  await notch.choose("Other parameters", "slice");
  await notch.choose("Across", "q_down");
  await notch.picture("Slice likelihood of q_down and rho");
  await notch.choose("Up", "q_down");
  await notch.chart("Slice likelihood of rho and q_down").hover();
  await expect(page.locator(".readout")).toContainText(/Log-likelihood.*rho: .*q_down: /);

  const relief = "The surface in relief";
  const before = await notch.picture(relief);
  await notch.chart(relief).hover({ position: { x: 100, y: 100 } });
  await page.mouse.down();
  await notch.chart(relief).hover({ position: { x: 200, y: 120 } });
  await page.mouse.up();
  const dragged = await notch.picture(relief);
  expect(dragged).not.toBe(before);
  await notch.chart(relief).press("ArrowLeft");
  expect(await notch.picture(relief)).not.toBe(dragged);
});

test("the matrix follows the state, and even counts are an ordinary answer", async ({ notch }) => {
  await notch.open("#/frailty/matrix");
  const factor = async () => Number((await notch.headline.textContent()).match(/at ([\d.]+) times/)[1]);
  await notch.set("State, from bad to good", 0);
  expect(await factor()).toBeGreaterThan(1.5);
  await notch.set("State, from bad to good", 200);
  expect(await factor()).toBeLessThan(0.7);
  await notch.go("Forecast");
  await notch.picture("Next period's forecast");
  await notch.go("Surface");
  await notch.paste("period\tevents\texposure\n1\t20\t100\n2\t21\t100\n3\t19\t100\n");
  await expect(notch.headline).toContainText("no sign of a common factor");
});
