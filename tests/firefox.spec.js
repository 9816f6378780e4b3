import { readFileSync } from "node:fs";
import { expect, test } from "./support/firefox.js";
import { command, commandText, expectSame, samplePath } from "./support/notch.js";
import { expectPolicyToBindWorkers } from "./support/policy.js";
import { release } from "./support/site.js";
import { cachedBuilds, expectPooledResult, readyForOffline, registrations, shownBuild } from "./support/workers.js";

const HISTORY = commandText(["simulate", "portfolio", "--obligors", "300", "--seed", "5"]);
const KEPT = "Your data and settings are kept in this browser.";

const pds = ({ matrix }) => matrix.slice(0, -1).map((row) => row.at(-1));

/** Waits until Matrices shows the cohort PDs of the user's file, as the command gives them. */
async function expectOwnMatrix(notch) {
  const expected = pds(command(["matrix", "-", "--method", "cohort"], HISTORY));
  await expect(async () => expectSame(await notch.column("PD within", "PD"), expected)).toPass({ timeout: 30_000 });
}

async function loadOwnFile(notch) {
  await notch.open("#/matrices?method=cohort");
  await notch.drop("mine.csv", HISTORY);
  await expectOwnMatrix(notch);
}

async function shareLink(notch) {
  await notch.press("Share");
  await expect.poll(() => notch.value("Link")).toContain("#/link/");
  return notch.value("Link");
}

test("the tour", async ({ notch }) => {
  await test.step("Intensities follow the bandwidth", async () => {
    await notch.open();
    await notch.go("Intensities");
    await notch.shows(".headline", /Downgrades.*2009/);
    const before = await notch.picture("Migration intensities");
    await notch.drag(await notch.control("Bandwidth"), 60);
    await expect.poll(() => notch.picture("Migration intensities")).not.toBe(before);
  });

  await test.step("Matrices give the command's PDs, and a cell its counts", async () => {
    await notch.go("Matrices");
    expectSame(await notch.column("PD within", "PD"), pds(command(["matrix", samplePath("bank-1")])));
    await notch.picture("Migration matrix");
    await notch.point(await notch.chart("Migration matrix"));
    await notch.shows(".readout", /→/);
  });

  await test.step("a light of the backtest opens", async () => {
    await notch.go("Backtest");
    await notch.shows(".headline", /lights/);
    await (await notch.page.waitForSelector('[title*="BB in 2009"]')).click();
    await notch.shows(".headline", /BB in 2009/);
  });

  await test.step("the frailty's relief turns", async () => {
    await notch.go("Frailty");
    await notch.shows(".headline", "The worst period is 2009");
    const relief = "The surface in relief";
    const before = await notch.picture(relief);
    await notch.drag(await notch.chart(relief), 100);
    await expect.poll(() => notch.picture(relief)).not.toBe(before);
  });

  await test.step("Data accounts for a dropped file", async () => {
    await notch.go("Data");
    await notch.drop("mine.csv", HISTORY);
    const { obligors, transitions } = command(["summary", "-"], HISTORY);
    await notch.shows(".headline", `${obligors} obligors with ${transitions.toLocaleString("en")} transitions`);
  });

  await test.step("Share gives a link, and Report a file", async () => {
    expect(commandText(["run", "-"], await shareLink(notch))).toContain("300 obligors");
    await notch.press("Close");
    await notch.press("Report");
    const report = String(await notch.download("Download the report", "report.html"));
    expect(report).toContain("mine.csv");
    expect(report).toMatch(/SHA-256: [0-9a-f]{64}/);
  });
});

test("a dropped workbook is read", async ({ notch }) => {
  const workbook = readFileSync(new URL("../crates/cli/tests/cases/input/workbook.xlsx", import.meta.url));
  await notch.open("#/data");
  await notch.drop("book.xlsx", workbook);
  await notch.shows(".headline", "25 obligors with 60 transitions");
});

test("a link restores the analysis with its data", async ({ notch }) => {
  await loadOwnFile(notch);
  const link = await shareLink(notch);
  await notch.newTab();
  await notch.open(new URL(link).hash);
  await expectOwnMatrix(notch);
  await notch.reload();
  await expectOwnMatrix(notch);
});

test("a project file is saved, and opens by drop", async ({ notch }) => {
  await loadOwnFile(notch);
  await notch.press("Share");
  const project = await notch.download("Save a project file", "analysis.notch");
  await notch.open("#/hazard");
  await notch.drop("analysis.notch", project);
  await expectOwnMatrix(notch);
});

test("kept work comes back, until it is forgotten", async ({ notch }) => {
  await loadOwnFile(notch);
  await notch.press("Share");
  await notch.press("Keep my data in this browser");
  await notch.shows("dialog[open]", KEPT);
  await notch.open();
  await expectOwnMatrix(notch);

  await notch.press("Share");
  await notch.press("Forget the kept data");
  await notch.find("button", "Keep my data in this browser");
  await notch.open();
  await notch.shows("main", "Simulated bank portfolio");
});

test("the page starts when its server is in error, silent or down, with the newest release", async ({
  notch,
  site,
}, testInfo) => {
  await notch.open();
  await readyForOffline(notch.page);
  site.folder = release(testInfo.outputPath("v2"), "v2");
  await notch.reload();
  await expect.poll(() => cachedBuilds(notch.page)).toEqual(["v2"]);

  site.handler = (_, response) => response.writeHead(503).end("Unavailable");
  await notch.reload();
  site.handler = () => {};
  await notch.reload();
  site.close();
  await notch.open();
  await expectPooledResult(notch);
  await loadOwnFile(notch);
  expect(await shownBuild(notch.page)).toBe("v2");
});

test("another program that takes the address is shown, and the service worker leaves", async ({ notch, site }) => {
  await notch.open();
  await readyForOffline(notch.page);
  site.handler = (request, response) => {
    const status = request.url.endsWith("offline.js") ? 404 : 200;
    const form = '<form method="post"><button>Sign</button></form>';
    response.writeHead(status, { "content-type": "text/html" }).end(`<h1>${request.method}</h1>${form}`);
  };
  await notch.page.reload();
  await notch.shows("h1", "GET");
  await Promise.all([notch.page.waitForNavigation(), notch.page.click("button")]);
  await notch.shows("h1", "POST");
  await expect.poll(() => registrations(notch.page)).toEqual([]);
  await expect.poll(() => cachedBuilds(notch.page)).toEqual([]);
});

test("no request from the main worker or a pool's reaches another origin", async ({ notch, site }, testInfo) => {
  await expectPolicyToBindWorkers(notch, site, testInfo);
  // Firefox reports each refusal in the console.
  notch.faults = notch.faults.filter((fault) => !fault.includes("Content-Security-Policy"));
});
