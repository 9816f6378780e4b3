import { readFileSync } from "node:fs";
import { expect, samplePath, test } from "./support/notch.js";

test("settings live in the address, and back and forward work", async ({ notch, page }) => {
  await notch.open("#/hazard");
  await notch.choose("Kernel", "triangle");
  await expect(page).toHaveURL(/#\/hazard\?kernel=triangle&v=2$/);
  await notch.go("Data");
  await page.goBack();
  await expect(notch.control("Kernel")).toHaveValue("triangle");
  await page.goForward();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Data");
  await page.reload();
  await notch.go("Hazard");
  await expect(notch.control("Kernel")).toHaveValue("triangle");
});

// After a quick Back this once overwrote the entry, so that Forward did nothing.
test("settings that wait for a pause leave a newer address alone", async ({ notch, page }) => {
  await notch.open("#/hazard");
  await page.evaluate(() => {
    const pause = 150;
    const startTimer = window.setTimeout.bind(window);
    window.setTimeout = (callback, delay) => {
      if (delay !== pause) return startTimer(callback, delay);
      window.endPause = callback;
      return 0;
    };
  });
  await notch.choose("Kernel", "triangle");
  const address = await page.evaluate(() => {
    location.hash = "#/data";
    window.endPause();
    return location.hash;
  });
  expect(address).toBe("#/data");
});

const BAD_FILES = [
  ["empty.csv", "", /empty/],
  ["picture.png", Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13, 1, 2]), /binary/],
  ["nameless.csv", "a,b,c,d\n1,2,3,4\n", /no header.*a, b, c, d/],
  ["date.csv", "id,date,rating\n1,2010-01-01,A\n1,2013-02-30,B\n", /row 3.*2013-02-30/],
];

test("a bad file is refused with its cause, and the loaded data stays", async ({ notch, page }) => {
  await notch.open("#/hazard");
  const headline = await notch.headline.textContent();
  for (const [name, contents, cause] of BAD_FILES) {
    await notch.drop(name, contents);
    await expect(page.getByRole("alert")).toContainText(cause);
    await expect(notch.headline).toHaveText(headline);
  }
  await notch.drop("grade.csv", "id,date,rating\n1,2010-01-01,A\n1,2013-02-03,Z9\n");
  await expect(notch.headline).toContainText("first in row 3: Z9");
  await notch.go("Hazard");
  await notch.press("Discard this file");
  await expect(notch.headline).toHaveText(headline);
});

test("a wrong setting is named, and the last chart stays up", async ({ notch, page }) => {
  await notch.open("#/hazard");
  await notch.set("Width in years", "-1");
  await expect(page.getByRole("alert")).toContainText("must be positive");
  await notch.picture("Hazard");
  await notch.press("Reset the settings");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("Data lists each skipped row with its reason", async ({ notch }) => {
  await notch.open("#/data");
  await notch.drop("rows.csv", "id,date,rating\n1,2010-01-01,A\n1,2011-01-01,\n1,2012-01-01,B\n1,2012-01-01,BB\n");
  await expect(notch.table("Skipped rows").locator("tbody tr")).toHaveText([/^3no rating/, /^4another action/]);
});

test("a crashed worker is replaced, and data and settings stay", async ({ notch, page }) => {
  await notch.open("#/hazard");
  await notch.drop("durations.csv", "time,event\n1,1\n2,1\n4,0\n");
  await page.workers()[0].evaluate(() => {
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await notch.choose("Kernel", "uniform");
  await expect(page.getByRole("alert")).toContainText("restarted");
  await notch.press("Try again");
  await expect(page.locator("main")).toContainText(/durations.csv.*Uniform kernel/);
});

test("the security policy forbids other origins and inline scripts", async ({ notch, page }) => {
  await notch.open();
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  expect(policy).toContain("default-src 'none'");
  expect(policy).toContain("connect-src 'self';");
  expect(policy).not.toMatch(/unsafe-inline|http|\*/);
});

test("the bank sample has the released bytes", async ({ notch }) => {
  await notch.open("#/data");
  await notch.unfold("Kinds of data");
  const csv = await notch.download(() => notch.press(/^Download$/));
  expect(csv.equals(readFileSync(samplePath("bank-1")))).toBe(true);
});
