import { expect, test } from "./support/notch.js";

/** The number in one of the figures below the headline. */
async function figure({ page }, name) {
  const text = await page
    .locator(".figures div", { has: page.getByText(name, { exact: true }) })
    .locator("dd")
    .textContent();
  return Number.parseFloat(text.replace("−", "-").replaceAll(",", ""));
}

// For each lesson: the effect that it claims, and the view in which its data continue.
const LESSONS = [
  [
    "Matrices",
    async (notch, read) => {
      await expect(notch.headline).toContainText(/cohort method says 0\s%, and the duration method 0\.0/);
      await notch.set("Obligors in each grade", 200);
      expect([await read("PD of 0 by cohorts"), await read("PD of 0 by durations")]).toEqual([2, 0]);
      await notch.set("Obligors in each grade, exact value", 2);
      await notch.set("Years observed", 0);
      expect(await read("PD of 0 by durations")).toBeGreaterThan(0);
    },
  ],
  [
    "Hazard",
    async (notch, read) => {
      await notch.set("Obligors", 200);
      expect(Math.abs((await read("Right risk set")) - 59.3)).toBeLessThan(2);
      expect(Math.max(await read("Entry ignored"), await read("Withdrawals ignored"))).toBeLessThan(52);
      await notch.set("Latest entry, years", 0);
      expect(await read("Entry ignored")).toBe(await read("Right risk set"));
      await notch.set("Withdrawals a year", 0);
      expect(await read("Withdrawals ignored")).toBe(await read("Right risk set"));
    },
  ],
  [
    "Hazard",
    async (notch, read) => {
      const error = await read("Error of this curve");
      await notch.choose("Kernel", "gaussian");
      expect(Math.abs((await read("Error of this curve")) / error - 1)).toBeLessThan(0.15);
      await notch.set("Bandwidth", 0);
      expect(await read("Noise")).toBeGreaterThan(10 * (await read("Bias")));
      await notch.set("Bandwidth", 200);
      expect(await read("Bias")).toBeGreaterThan(5 * (await read("Noise")));
    },
  ],
  [
    "Hazard",
    async (notch, read) => {
      expect(await read("Start, share of the truth")).toBeLessThan(50);
      expect(await read("Last year's noise, neighbours")).toBeLessThan(await read("Last year's noise, fixed"));
      await notch.choose("Boundary", "linear");
      expect(Math.abs((await read("Start, share of the truth")) - 100)).toBeLessThan(15);
      await notch.set("Neighbours", 0);
      expect(await read("Last year's noise, neighbours")).toBeGreaterThan(4);
    },
  ],
  [
    "Backtest",
    async (notch, read) => {
      const rejected = await read("Years rejected, binomial");
      await notch.set("Obligors", 200);
      expect(await read("Years rejected, binomial")).toBeGreaterThan(rejected);
      expect(await read("Years rejected, exact")).toBeLessThan(4);
      await notch.set("Correlation", 0);
      expect(await read("Years rejected, binomial")).toBeLessThan(4);
      await notch.set("Correlation", 50);
    },
  ],
  [
    "Backtest",
    async (notch, read) => {
      const red = async () => Number((await notch.headline.textContent()).match(/red with ([\d.]+)/)[1]);
      expect(await read("Red, if the forecast is right")).toBeLessThanOrEqual(1);
      expect(Math.round(100 / (await red()))).toBe(7);
      await notch.set("Size of the test, exact value", 0.1);
      expect(Math.round((await red()) / 10)).toBe(5);
      expect(await read("Red, if the forecast is right")).toBeGreaterThan(5);
      await notch.set("True PD", 200);
      expect(await red()).toBeGreaterThan(99);
    },
  ],
  [
    "Score test",
    async (notch, read) => {
      expect(await read("Estimates over truth")).toBeLessThan(90);
      await expect(notch.headline).toContainText("raises the alarm");
      await notch.set("Error variance", 0);
      expect(Math.abs((await read("Estimates over truth")) - 100)).toBeLessThan(10);
      await expect(notch.headline).toContainText("sees nothing");
    },
  ],
  [
    "Frailty",
    async (notch, read) => {
      await notch.set("Moves a period", 200);
      for (const [position, swing] of [
        [0, 0.1],
        [200, 0.5],
      ]) {
        await notch.set("Swing of the cycle", position);
        expect(Math.abs((await read("Estimate, Laplace")) / swing - 1)).toBeLessThan(0.35);
      }
      expect(Math.abs((await read("Estimate, thesis")) - 0.5)).toBeGreaterThan(0.1);
    },
  ],
  [
    "CDS",
    async (notch, read) => {
      await notch.set("True correlation", 0);
      await notch.set("Crisis, bp", 200);
      expect(await read("Levels")).toBeGreaterThan(0.9);
      expect(await read("Lag, time effects")).toBeLessThan(0.05);
      await notch.set("True correlation", 200);
      expect(await read("Daily changes")).toBeGreaterThan(0.85);
    },
  ],
];

LESSONS.forEach(([view, claim], position) => {
  test(`lesson ${position + 1} shows what it claims, and continues in ${view}`, async ({ notch, page }) => {
    await notch.open(`#/learn/${position + 1}`);
    await claim(notch, (name) => figure(notch, name));
    await notch.press("Open these data in the workbench");
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(view);
    await expect(page.locator(".source")).toHaveText(`simulated-lesson-${position + 1}.csv`);
    await expect(page.locator("canvas").first()).toBeVisible();
    await expect(page.getByRole("alert")).toHaveCount(0);
  });

  test(`lesson ${position + 1} has an answer at every corner of its controls`, async ({ notch, page }) => {
    await notch.open(`#/learn/${position + 1}`);
    const sliders = await page.getByRole("slider").all();
    for (let corner = 0; corner < 2 ** sliders.length; corner++) {
      for (const [bit, slider] of sliders.entries()) await slider.fill((corner >> bit) & 1 ? "200" : "0");
      await notch.settled();
      await expect(page.getByRole("alert")).toHaveCount(0);
      await notch.picture("");
    }
  });
});

test("a lesson's link keeps its controls, and it can be presented or embedded", async ({ notch, page }) => {
  await notch.open("#/learn/5?rho=0.2");
  await expect(notch.control("Correlation, exact value")).toHaveValue("0.2");
  const before = await notch.picture("Default rates");
  await notch.press("Draw again");
  expect(await notch.picture("Default rates")).not.toBe(before);
  const { height } = await notch.control("Correlation").boundingBox();
  await notch.press("Present");
  expect((await notch.control("Correlation").boundingBox()).height).toBeGreaterThan(height);
  await notch.open("#/learn/5?learn.mode=bare");
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await notch.picture("Default rates");
});

test("the laboratory runs every study, with the thesis's figures beside it", async ({ notch, page }) => {
  await notch.open(
    "#/learn/lab?reps=2&learn/lab/intensity.reps=2&learn/lab/bias.reps=3&learn/lab/score-test.reps=3&learn/lab/frailty.reps=20",
  );
  for (const label of ["Intensity", "Measurement bias", "Score test", "Backtest size"]) {
    await notch.choose("Study", { label });
    await expect(page.locator("canvas").first()).toBeVisible();
  }
  expect((await notch.column("Sizes and distances", "thesis"))[0]).toBeCloseTo(0.028275, 12);
  await notch.choose("Study", { label: "Frailty" });
  expect(await notch.column("Estimates", "Thesis's mean")).toEqual([0.35, 0.384]);
});
