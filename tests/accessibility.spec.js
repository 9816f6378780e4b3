import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./support/notch.js";

async function expectAccessible(page, where) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).analyze();
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    expect.soft(serious.map(({ id, nodes }) => `${where}, ${colorScheme}: ${id}: ${nodes[0].html}`)).toEqual([]);
  }
}

const VIEWS = [
  "Data",
  "Matrices",
  "Hazard",
  "Intensities",
  "Pricing",
  "Regression",
  "Score test",
  "Backtest",
  "Frailty",
  "CDS",
  "Learn",
];
const SAMPLES = "#/data?use.matrix=sample:matrix-1&use.loans=sample:loans-1";

for (const view of VIEWS) {
  test(`every mode of ${view} is accessible, and its charts have tables`, async ({ notch, page }) => {
    test.slow();
    await notch.open(SAMPLES);
    await notch.go(view);
    const modes = page.getByRole("navigation", { name: "Modes" }).getByRole("link");
    for (const mode of (await modes.count()) ? await modes.allTextContents() : [view]) {
      await notch.go(mode);
      await page.locator("details.more, details.card").evaluateAll((all) => {
        for (const one of all) one.open = true;
      });
      await expectAccessible(page, mode);
      for (const chart of await page.locator(".card:has(> figure)").all()) {
        await chart.locator("summary").click();
        await chart.getByRole("button", { name: "Numbers as a table" }).click();
        await expect(chart.locator("td[data-value]").first()).toBeAttached();
      }
    }
  });
}

test("the dialogs and a question are accessible", async ({ notch, page }) => {
  await notch.open();
  for (const dialog of ["Share", "Report"]) {
    await notch.press(dialog);
    await expectAccessible(page, dialog);
    await notch.press("Close");
  }
  await notch.drop("own.csv", "id,date,rating\n1,1/2/2010,good\n1,3/4/2011,poor\n");
  await expectAccessible(page, "a question");
});
