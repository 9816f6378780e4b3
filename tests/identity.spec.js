// A result always belongs to the data that it names, although files share names.

import { expectObligors, fromColleague, history } from "./support/namesakes.js";
import { expect, test } from "./support/notch.js";

test("Back and Forward between two links to files of one name show each its own", async ({ notch, page, browser }) => {
  const first = await fromColleague(browser, notch.url, 45);
  const second = await fromColleague(browser, notch.url, 90);
  await page.goto(first.link);
  await expectObligors(notch, 45);
  await page.goto(second.link);
  await expectObligors(notch, 90);
  await page.goBack();
  await expectObligors(notch, 45);
  await notch.reload();
  await expectObligors(notch, 45);
  await page.goForward();
  await expectObligors(notch, 90);
});

test("Back undoes whatever took a file away", async ({ notch, page, browser }) => {
  const { project } = await fromColleague(browser, notch.url, 45);
  await notch.open("#/data");
  await notch.drop("ratings.csv", history(90));
  const press = (name) => async () => {
    await notch.unfold("Kinds of data");
    await notch.press(name);
    await notch.unfold("Kinds of data");
  };
  const ways = [
    () => notch.drop("ratings.csv", history(30)),
    () => notch.drop("analysis.notch", project),
    press("Use the sample"),
    press(/^Remove$/),
    () => page.goto(`${notch.url}#/data?hazard.kernel=uniform`),
  ];
  for (const takeAway of ways) {
    await takeAway();
    await expect(notch.headline).not.toContainText("90 obligors");
    await page.goBack();
    await expectObligors(notch, 90);
  }
});

test("Back to a view from before the drop keeps the file", async ({ notch, page }) => {
  await notch.open("#/data");
  await notch.go("Hazard");
  await notch.drop("ratings.csv", history(90));
  await page.goBack();
  await expectObligors(notch, 90);
  await expect(page).toHaveURL(/#\/data\?use.history=file:ratings.csv&sum.history=[0-9a-f]{16}&v=2$/);
});

test("a colleague's address never shows my file, and says when a dropped one differs", async ({
  notch,
  page,
  browser,
}) => {
  const { address } = await fromColleague(browser, notch.url, 45);
  await notch.open("#/data");
  await notch.drop("ratings.csv", history(90));
  await page.goto(address);
  await expect(notch.headline).toContainText("drop it here again");

  await notch.drop("ratings.csv", history(90));
  await expectObligors(notch, 90);
  await expect(page.locator("main")).toContainText("This file differs from the ratings.csv");

  await page.goBack();
  await expect(notch.headline).toContainText("drop it here again");
  await notch.drop("ratings.csv", history(45));
  await expectObligors(notch, 45);
  await expect(page.locator("main")).not.toContainText("differs");
});

test("an awaited file is known under another name, and is read with its settings", async ({ notch, page }) => {
  const csv = "id,date,rating\n1,2010-01-01,top\n1,2012-01-01,low\n2,2010-01-01,low\n2,2011-01-01,gone\n";
  await notch.open("#/data?use.history=file:own.csv&history.scale=top,low,gone");
  await notch.drop("own.csv", csv);
  await notch.reload();
  await notch.drop("own (1).csv", csv);
  await expectObligors(notch, 2);
  await expect(page).toHaveURL(/history.scale=top,low,gone/);

  // And so is one that is loaded already.
  await notch.drop("own.csv", csv);
  await expect(page).toHaveURL(/history.scale=top,low,gone&use.history=file:own.csv/);
});

test("an address without a checksum takes a file by its name, and says so", async ({ notch, page }) => {
  await notch.open("#/data");
  await notch.drop("ratings.csv", history(90));
  await page.goto(`${notch.url}#/data?use.history=file:ratings.csv`);
  await expect(page.locator("main")).toContainText("knows ratings.csv by name only");
  await expectObligors(notch, 90);
});

test("a link that is slow to open does not undo Back", async ({ notch, page, browser }) => {
  const { link } = await fromColleague(browser, notch.url, 45);
  await notch.open("#/data");
  await notch.drop("ratings.csv", history(90));
  await page.workers()[0].evaluate(() => {
    const answer = self.onmessage;
    const held = [];
    self.onmessage = (event) => held.push(event);
    self.release = () => {
      self.onmessage = answer;
      for (const event of held) answer(event);
    };
  });
  await page.goto(link);
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "true");
  await page.goBack();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Data");
  await page.workers()[0].evaluate(() => self.release());
  await notch.addressWritten();
  await expectObligors(notch, 90);
});

test("settings that go with the earlier data are named", async ({ notch, page }) => {
  await notch.open("#/hazard?grade=B&kernel=uniform&history.start=2005-01-01");
  await notch.drop("ratings.csv", history(90));
  await expect(page.locator("main")).toContainText("Settings for the earlier data were reset: grade, start.");
  await expect(notch.control("Kernel")).toHaveValue("uniform");
});
