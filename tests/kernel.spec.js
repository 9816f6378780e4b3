import { command, commandText, expect, expectSame, samplePath, test } from "./support/notch.js";

const history = commandText(["simulate", "portfolio", "--obligors", "700", "--seed", "5"]);
const everyTenth = (curve, key) => curve.filter((_, index) => index % 10 === 0).map((point) => point[key]);

test("the first screen is an analysis of the simulated sample, with its recession", async ({ notch, page }) => {
  await notch.open();
  await expect(page.locator("main")).toContainText("Simulated bank portfolio");
  await expect(notch.headline).toContainText(/Downgrades.*around \w+ 2009/);
  await notch.picture("Migration intensities");
  await notch.chart("Migration intensities").hover();
  await expect(page.locator(".readout")).toContainText(/\d{4}-\d\d-\d\d.*Upgrades: [\d.]+\s%/);
});

test("a dropped file gives the command's counts and both kinds of curve", async ({ notch }) => {
  await notch.open("#/data");
  await notch.drop("mine.csv", history);
  const { obligors, transitions } = command(["summary", "-"], history);
  await expect(notch.headline).toContainText(
    `${obligors} obligors with ${transitions.toLocaleString("en")} transitions`,
  );

  await notch.go("Hazard");
  await notch.picture("Hazard");
  const { curve } = command(["hazard", "-"], history);
  expectSame(await notch.column("Hazard per year", "Hazard"), everyTenth(curve, "estimate"));
  expectSame(await notch.column("Hazard per year", "Upper"), everyTenth(curve, "upper"));

  await notch.go("Intensities");
  await notch.choose("Kernel", "gaussian");
  await notch.choose("Smoothing", "cv");
  await notch.picture("Migration intensities");
  await notch.unfold("Downgrades per year");
  const { curves } = command(["intensity", "-", "--kernel", "gaussian", "--bandwidth", "cv"], history);
  expectSame(await notch.column("Downgrades per year", "Intensity"), everyTenth(curves[1].curve, "estimate"));
});

test("the curve follows the bandwidth, and a new kernel keeps the smoothness", async ({ notch }) => {
  await notch.open("#/hazard");
  const before = await notch.picture("Hazard");
  await notch.set("Bandwidth", 60);
  await expect.poll(() => notch.picture("Hazard")).not.toBe(before);
  await expect(notch.control("Smoothing")).toHaveValue("given");
  await notch.set("Width in years", "2");
  await notch.choose("Kernel", "gaussian");
  await expect(notch.control("Width in years")).toHaveValue("0.894");
  await notch.choose("Smoothing", "neighbours");
  await notch.picture("Bandwidth at each event");
});

test("the grid of pairs and the implied matrix are drawn", async ({ notch }) => {
  await notch.open("#/intensities/pairs");
  await notch.picture("Intensities per year, from grade to grade");
  await notch.go("Implied matrix");
  await notch.set("Start, years in, exact value", "6");
  await expect(notch.headline).toContainText("from 2009-01-01 to 2010-01-01");
  await notch.picture("Implied migration matrix");
});

test("a duration table is recognised", async ({ notch }) => {
  await notch.open("#/hazard?bandwidth=1&boundary=none&at=2");
  await notch.drop("durations.csv", "time,event\n1,1\n2,1\n2,0\n4,0\n");
  await notch.unfold("More settings");
  await notch.set("At", "2");
  // One of three at risk fails at 2, and the kernel's height there is 3/4.
  expect(await notch.column("Hazard per year", "Hazard")).toEqual([0.25]);
});

test("Pricing follows the grade and the market's spread", async ({ notch }) => {
  await notch.open("#/pricing?grade=B&maturity=4");
  await expect(notch.headline).toContainText(/falls short.*not market prices/);
  await notch.picture("Break-even spread");
  const price = command([
    "price",
    samplePath("bank-1"),
    ..."--grade B --maturity 4 --rate 0.03 --nominal 100".split(" "),
  ]);
  expectSame((await notch.column("Values", "Value")).slice(1, 4), [
    price.bond,
    price.put_at_maturity,
    price.put_at_default,
  ]);
  await notch.choose("Grade", "AAA");
  await expect(notch.headline).toContainText("covers the risk throughout");
});

test("Density is a mode of Hazard, and takes a plain sample too", async ({ notch }) => {
  await notch.open("#/hazard");
  await notch.go("Density");
  await notch.picture("Density");
  const csv = "recovery\n0.1\n0.2\n0.25\n0.8\n";
  await notch.drop("recoveries.csv", csv);
  const { curve } = command(["density", "-", "--value", "recovery", "--points", "21"], csv);
  expectSame(
    await notch.column("Density", "Density"),
    curve.map((point) => point.estimate),
    1e-8,
  );
});
