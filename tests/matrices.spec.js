import { readFileSync } from "node:fs";
import { command, expect, expectSame, samplePath, test } from "./support/notch.js";

const pds = ({ matrix }) => matrix.slice(0, -1).map((row) => row.at(-1));

test("each method gives the command's matrix, and a cell shows its counts", async ({ notch, page }) => {
  await notch.open("#/matrices");
  await notch.chart("Migration matrix").hover({ position: { x: 230, y: 40 } });
  await expect(page.locator(".readout")).toContainText(/AAA → AA.*74 direct moves during 789 years/);
  for (const method of ["cohort", "aalen-johansen", "duration"]) {
    await notch.choose("Estimator", method);
    const result = command(["matrix", samplePath("bank-1"), "--method", method]);
    expectSame(await notch.column("PD within", "PD"), pds(result));
  }
  for (const title of ["Duration", "Cohort", "Aalen-Johansen", "PD term structure"]) await notch.picture(title);
});

test("a pasted matrix becomes a generator", async ({ notch }) => {
  await notch.open("#/matrices/generator");
  await expect(notch.headline).toContainText("needs a published matrix");
  await notch.paste("\tA\tB\tD\nA\t90,0 %\t10,0 %\t-\nB\t5,0 %\t85,0 %\t10,0 %\n");
  await expect(notch.headline).toContainText("No generator gives this matrix exactly");
  await notch.picture("Logarithm");
});

test("both Markov tests give a verdict", async ({ notch }) => {
  await notch.open("#/matrices/homogeneity?breaks=2008-01-01,2011-01-01");
  await expect(notch.headline).toContainText("differ between the 3 periods");
  await notch.go("Momentum");
  await notch.picture("Momentum by grade");
});

test("questions lead from a drop to a matrix", async ({ notch }) => {
  await notch.open("#/matrices");
  const rows = ["1;X;01/02/2010;gut", "1;X;01/02/2012;mau", "2;X;01/02/2010;mau", "2;X;01/02/2011;aus"];
  await notch.drop("own.csv", ["Kunde;Agentur;Datum;Note", ...rows, "1;Y;01/02/2010;mau"].join("\n"));
  await notch.press(/^X$/);
  await notch.press("Day first");
  await notch.choose("Meaning of aus", "Default");
  await notch.press("Use this scale");
  await expect(notch.headline).toContainText(/estimated PD is .* in gut and 63.2\s% in mau/);
});

test("Data overrides a guess, and offers all bad rows for download", async ({ notch, page }) => {
  await notch.open("#/data");
  await notch.drop("book.xlsx", readFileSync(new URL("../crates/input/tests/history.xlsx", import.meta.url)));
  await expect(notch.headline).toContainText("2 obligors with 2 transitions");
  await notch.set("Window end", "2012-12-31");
  await expect(notch.headline).toContainText("2 obligors with 1 transition");

  await notch.drop("odd.csv", "who,when,what,why\n1,2010-02-30,A,x\n1,2011-01-01,B,x\n2,never,A,x\n");
  await notch.choose("Id column", "who");
  await notch.choose("Date column", "when");
  await notch.choose("Rating column", "what");
  const csv = await notch.download(() => page.getByRole("button", { name: "Download 2 bad rows" }).click());
  expect(String(csv)).toMatch(/^Row,Problem\n2,.*2010-02-30.*\n4,.*never/);
});
