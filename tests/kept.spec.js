// The page says "kept" only when it is, and nothing kept goes without the user's word.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expectObligors, fromColleague, history } from "./support/namesakes.js";
import { expect, samplePath, test } from "./support/notch.js";
import { readStorage, writeStorage } from "./support/storage.js";

const KEPT = "Your data and settings are kept in this browser.";
const MASTER_SCALE = readFileSync(samplePath("scale-1"));
const main = (notch) => notch.page.locator("main");

async function keep(notch, name, obligors) {
  await notch.open("#/data");
  await notch.drop(name, history(obligors));
  await notch.press("Keep my data in this browser");
  await expect(main(notch)).toContainText(KEPT);
}

/** Looks at what a new visit finds, and changes nothing. */
async function expectKept(notch, obligors) {
  const visit = await notch.newTab();
  await expectObligors(visit, obligors);
  await expect(main(visit)).toContainText(KEPT);
  const address = new URL(visit.page.url()).hash;
  await visit.page.close();
  return address;
}

test("kept work follows its settings and files until it is forgotten", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  await notch.go("Hazard");
  await notch.choose("Kernel", "uniform");
  await notch.drop("scale.csv", MASTER_SCALE);
  await notch.choose("Data set", "history");
  await notch.reload();
  await expect(main(notch)).toContainText(KEPT);
  expect(await expectKept(notch, 90)).toMatch(/hazard.kernel=uniform.*file:scale.csv/);

  await notch.press("Forget the kept data");
  await expect(main(notch)).toContainText("Nothing is kept in this browser any more.");
  expect(await readStorage(page)).toEqual({ local: {}, session: {}, database: [] });
  await notch.reload();
  await expect(notch.headline).toContainText("drop it here again");
});

test("Back changes the view of kept work, and none of its settings", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  await notch.go("Hazard");
  await notch.choose("Kernel", "uniform");
  await page.goBack();
  await expectObligors(notch, 90);
  await notch.addressWritten();
  expect(await expectKept(notch, 90)).toContain("hazard.kernel=uniform");

  // Nor does a leap from other work to an older entry.
  await notch.go("Hazard");
  await notch.choose("Kernel", "triangle");
  await notch.drop("b.csv", history(45));
  await page.evaluate(() => window.history.go(-2));
  await expectObligors(notch, 90);
  await notch.addressWritten();
  expect(await expectKept(notch, 90)).toContain("hazard.kernel=triangle");
});

test("a view that is opened in another tab shows the kept file, and no sample", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  const tab = await notch.newTab(await page.getByRole("link", { name: "Matrices" }).first().getAttribute("href"));
  await expect(tab.page.locator(".source")).toHaveText("a.csv");
  await expect(tab.headline).toContainText("PD");
});

test("a visit stores nothing, and keeping asks the browser not to evict", async ({ notch, page }) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      window.hasAsked = true;
      return false;
    };
  });
  await notch.open();
  await notch.drop("a.csv", history(90));
  expect(await page.evaluate(() => indexedDB.databases())).toEqual([]);
  await notch.share();
  await notch.press("Keep my data in this browser");
  await expect(page.getByRole("dialog")).toContainText(KEPT);
  expect(await page.evaluate(() => window.hasAsked)).toBe(true);
});

test("a colleague's project with a file of the same name neither becomes mine nor replaces it", async ({
  notch,
  browser,
}) => {
  const { project } = await fromColleague(browser, notch.url, 45);
  await keep(notch, "ratings.csv", 90);
  const address = await expectKept(notch, 90);
  await notch.drop("analysis.notch", project);
  await expectObligors(notch, 45);
  await expect(main(notch)).toContainText("This work is not kept.");

  await notch.reload();
  await expect(notch.headline).toContainText(/drop it here again.*but with other contents/);
  await expect(notch.page.getByRole("button", { name: "Keep this instead" })).toHaveCount(0);
  expect(await expectKept(notch, 90)).toBe(address);
});

test("no sample, file, link or lesson replaces kept work, and Back returns to it", async ({ notch, page, browser }) => {
  const { link } = await fromColleague(browser, notch.url, 45);
  await keep(notch, "a.csv", 90);
  const address = await expectKept(notch, 90);
  await notch.unfold("Kinds of data");
  const ways = [
    () => notch.press("Use the sample"),
    () => notch.drop("a.csv", history(30)),
    () => page.goto(link),
    () => page.goto(`${page.url()}&hazard.kernel=uniform`),
  ];
  for (const leave of ways) {
    await leave();
    await expect(main(notch)).toContainText("This work is not kept.");
    await expect(main(notch)).not.toContainText(KEPT);
    expect(await expectKept(notch, 90)).toBe(address);
    await page.goBack();
    await expect(main(notch)).toContainText(KEPT);
    await expect(main(notch)).not.toContainText("not kept");
  }

  await notch.go("Learn");
  await notch.press("Open these data in the workbench");
  await notch.press("Return to the kept work");
  await notch.go("Data");
  await expectObligors(notch, 90);
  await expect(main(notch)).toContainText(KEPT);
});

test("a second tab replaces kept work only when told to, and the first then says so", async ({ notch }) => {
  await keep(notch, "a.csv", 90);
  const second = await notch.newTab();
  await second.drop("b.csv", history(45));
  await expect(main(second)).toContainText("This browser keeps other work than this, on a.csv.");
  await notch.reload();
  await expectObligors(notch, 90);
  await expect(main(notch)).toContainText(KEPT);

  await second.press("Keep this instead");
  await expect(main(notch)).toContainText("another tab has saved its own");
  await expect(main(notch)).not.toContainText(KEPT);
  await notch.drop("scale.csv", MASTER_SCALE);
  await expectKept(notch, 45);
});

test("a sample of another kind does not take settings from the kept work", async ({ notch, page }) => {
  await notch.open("#/data?backtest.pds=A=0.01,B=0.05&use.history=file:a.csv");
  await notch.drop("a.csv", history(90));
  await notch.press("Keep my data in this browser");
  const address = await expectKept(notch, 90);
  await notch.unfold("Kinds of data");
  const masterScale = page.locator(".row", { has: page.getByText("Master scale", { exact: true }) });
  await masterScale.getByRole("button", { name: "Use the sample" }).click();
  await expect(main(notch)).toContainText(/This work is not kept.*were reset: pds/);
  expect(await expectKept(notch, 90)).toBe(address);
});

test("a tab does not overwrite what its duplicate has saved, after Back or a reload", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  await notch.go("Hazard");
  const original = await page.evaluate(() => [location.hash, window.history.state, { ...sessionStorage }]);
  const duplicate = await notch.newTab("#/data");
  await duplicate.addressWritten();
  await duplicate.page.evaluate(([fragment, state, session]) => {
    window.history.replaceState(state, "", fragment);
    Object.assign(sessionStorage, session);
  }, original);
  await duplicate.reload();
  await duplicate.choose("Kernel", "uniform");
  await duplicate.go("Data");
  await expect(main(notch)).toContainText("another tab has saved its own");

  await page.goBack();
  await notch.reload();
  await expect(main(notch)).toContainText("keeps other work");
  expect(await expectKept(notch, 90)).toContain("hazard.kernel=uniform");
});

test("storage that cannot be read is not taken for empty", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  await page.addInitScript(() => {
    indexedDB.open = () => {
      throw new DOMException("", "UnknownError");
    };
  });
  await notch.open();
  await expect(page.getByRole("alert")).toContainText("storage could not be read");
});

test("what one tab has forgotten, another does not store again", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  const second = await notch.newTab();
  await second.press("Forget the kept data");
  await expect(main(notch)).toContainText("has removed it from storage");
  await notch.drop("scale.csv", MASTER_SCALE);
  expect((await readStorage(page)).database).toEqual([]);
});

test("a tab that missed the news does not overwrite the other's save", async ({ notch, page }) => {
  await page.addInitScript(() => {
    window.BroadcastChannel = undefined;
    window.addEventListener("focus", (event) => event.stopImmediatePropagation(), true);
  });
  await keep(notch, "a.csv", 90);
  const second = await notch.newTab();
  await second.drop("b.csv", history(45));
  await second.press("Keep this instead");
  await notch.go("Hazard");
  await expect(main(notch)).toContainText("another tab has saved its own");
  await notch.reload();
  await expectKept(notch, 45);
});

/** Leaves the page's origin so many bytes beyond what it uses. */
async function limitQuota({ page, url }, bytes) {
  const session = await page.context().newCDPSession(page);
  const { usage } = await page.evaluate(() => navigator.storage.estimate());
  await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(url).origin, quotaSize: usage + bytes });
}

test.describe(() => {
  // Its cache would share the quota.
  test.use({ serviceWorkers: "block" });

  test("a full quota gives a true message and no record, and the work goes on", async ({ notch, page }) => {
    await notch.open("#/data");
    await limitQuota(notch, 1000);
    await notch.drop("a.csv", readFileSync(samplePath("bank-1")));
    const headline = await notch.headline.textContent();
    await notch.press("Keep my data in this browser");
    await expect(page.getByRole("alert")).toContainText("This work is not kept. The browser has no space left");
    await expect(main(notch)).not.toContainText(/are kept|other work/);
    await expect(notch.headline).toHaveText(headline);

    const visit = await notch.newTab();
    await expect(visit.page.getByRole("alert")).toHaveCount(0);
    expect(await readStorage(page)).toEqual({ local: {}, session: {}, database: [] });
  });
});

test("a save that fails half way leaves the kept work as it was", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  const before = await readStorage(page);
  await page.evaluate(() => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (value, key) {
      if (typeof value === "string") throw new DOMException("", "QuotaExceededError");
      return put.call(this, value, key);
    };
  });
  await notch.drop("scale.csv", MASTER_SCALE);
  await expect(page.getByRole("alert")).toContainText(/no space left.*What the browser had before is unchanged/);
  await expect(main(notch)).not.toContainText(KEPT);
  expect((await readStorage(page)).database).toEqual(before.database);
});

test("a browser without storage gives a true message in the dialog", async ({ notch, page }) => {
  await page.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("", "SecurityError");
    };
    for (const name of ["indexedDB", "localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get: refuse });
    }
  });
  await notch.open();
  await notch.drop("a.csv", history(90));
  await notch.share();
  await notch.press("Keep my data in this browser");
  await expect(page.getByRole("alert")).toContainText("refused to store it, as some do in a private window");
  await expect(page.getByRole("dialog").getByRole("alert")).toBeVisible();
  await notch.press("Close");
  await notch.go("Data");
  await expectObligors(notch, 90);
});

test("large work is kept in pieces, and as no blob, which a private window of Safari refuses", async ({
  notch,
  page,
}) => {
  // A column of noise keeps the file from shrinking to one piece.
  const noise = (seed) => createHash("shake128", { outputLength: 4500 }).update(seed).digest("base64");
  const [header, ...rows] = history(1000).split("\n");
  const buffer = Buffer.from([`${header},note`, ...rows.map((row) => `${row},${noise(row)}`)].join("\n"));
  await notch.open("#/data");
  await notch.control("Files to open").setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer });
  await expectObligors(notch, "1,000");
  await notch.press("Keep my data in this browser");
  const { database } = await readStorage(page);
  expect(database.map((entry) => entry.type)).toEqual(["text", "buffer", "buffer"]);
  await expectKept(notch, "1,000");

  await notch.drop("b.csv", history(45));
  await notch.press("Keep this instead");
  await expectKept(notch, 45);
});

test("work that a newer version kept is refused, and left alone", async ({ notch, page }) => {
  await notch.open("#/data");
  const key = `notch:${new URL(notch.url).pathname}`;
  const storage = { local: {}, session: {}, database: [{ key, type: "text", value: '{"version":3}' }] };
  await writeStorage(page, storage);
  const visit = await notch.newTab();
  await expect(visit.page.getByRole("alert")).toContainText("from a newer version of Notch");
  await visit.drop("a.csv", history(90));
  expect(await readStorage(page)).toEqual(storage);
});

test("a record whose files are gone is cleared", async ({ notch, page }) => {
  await keep(notch, "a.csv", 90);
  const [record] = (await readStorage(page)).database;
  await notch.press("Forget the kept data");
  const local = { [`notch:1:${new URL(notch.url).pathname}`]: "#/data?use.history=file:a.csv" };
  await writeStorage(page, { local, session: {}, database: [record] });

  const visit = await notch.newTab();
  await expect(visit.page.getByRole("alert")).toHaveCount(0);
  await visit.go("Data");
  await expect(main(visit)).toContainText("A reload brings back the settings, but not your files.");
  expect(await readStorage(page)).toEqual({ local: {}, session: {}, database: [] });
});
