// `frozen/storage-1.json` is the storage that the site of format version 1 left, with the headlines that it showed.
// One tab had kept a history and a master scale, and another had opened a link to another `ratings.csv`. Never make it
// again.

import { readFileSync } from "node:fs";
import { history } from "./support/namesakes.js";
import { expect, test } from "./support/notch.js";
import { readStorage, writeStorage } from "./support/storage.js";

const FROZEN = JSON.parse(readFileSync(new URL("frozen/storage-1.json", import.meta.url), "utf8"));
const KEPT = "Your data and settings are kept in this browser.";

async function arriveAt(notch, fragment) {
  await notch.open("#/data");
  await writeStorage(notch.page, FROZEN.storage);
  await notch.page.goto("about:blank");
  await notch.open(fragment);
}

/** The words may change. */
async function expectFigures(notch, frozenHeadline) {
  const figures = frozenHeadline.match(/\d+\.\d+/g);
  expect(figures.length).toBeGreaterThan(0);
  for (const figure of figures) await expect(notch.headline).toContainText(figure);
}

async function expectKeptWorkWhole(notch) {
  for (const [view, headline] of Object.entries(FROZEN.keptTab.headlines)) {
    await notch.go(view);
    await expectFigures(notch, headline);
  }
  await expect(notch.control("Kernel")).toHaveValue("uniform");
  await notch.go("Data");
  await expect(notch.page.locator("main")).toContainText(KEPT);
  await notch.unfold("Kinds of data");
  const files = [];
  for (const name of ["ratings.csv", "master scale.csv"]) {
    const row = notch.page.locator(".row", { hasText: `Loaded: ${name}` });
    files.push(String(await notch.download(() => row.getByRole("button", { name: "Download" }).click())));
  }
  expect(files).toEqual([history(90), "grade;pd\nA;0,5 %\nB;4 %\n"]);
}

test("work kept by version 1 opens whole, and is still whole once it is saved as version 2", async ({
  notch,
  page,
}) => {
  await arriveAt(notch, "");
  await expectFigures(notch, FROZEN.keptTab.headlines.Hazard);
  expect(await readStorage(page)).toEqual(FROZEN.storage);

  await expectKeptWorkWhole(notch);
  const { local, database } = await readStorage(page);
  expect(local).toEqual({});
  expect(database.map((entry) => entry.type)).toEqual(["text", "buffer"]);
  expect(JSON.parse(database[0].value).address).not.toContain("v=2");
  await expectKeptWorkWhole(await notch.newTab());
});

test("a tab with work kept by version 1 reloads into it, and says that it went by the name", async ({
  notch,
  page,
}) => {
  await arriveAt(notch, FROZEN.keptTab.address);
  await expect(page.locator("main")).toContainText("by name only");
  await expectKeptWorkWhole(notch);
});

test("a tab with a link of version 1 reloads into the link's data, and leaves kept work alone", async ({
  notch,
  page,
}) => {
  await arriveAt(notch, FROZEN.linkTab.address);
  await expectFigures(notch, FROZEN.linkTab.headline);
  await notch.go("Hazard");
  expect(await readStorage(page)).toEqual(FROZEN.storage);
});

test("what a tab of version 1 keeps after the upgrade is found by its address", async ({ notch, page }) => {
  await notch.open("#/data");
  await notch.drop("other.csv", history(45));
  await notch.press("Keep my data in this browser");
  await arriveAt(notch, FROZEN.keptTab.address);
  await expectFigures(notch, FROZEN.keptTab.headlines.Hazard);
  await notch.go("Data");
  await expect(page.locator("main")).toContainText("keeps other work than this, on other.csv");
});

test("an address with a checksum does not take another file that version 1 kept under its name", async ({ notch }) => {
  await arriveAt(notch, "#/data?use.history=file:ratings.csv&sum.history=0123456789abcdef&v=2");
  await expect(notch.headline).toContainText(/drop it here again.*but with other contents/);
});
