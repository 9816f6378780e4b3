import { expect, Notch, test } from "./support/notch.js";
import { expectPolicyToBindWorkers } from "./support/policy.js";
import { files } from "./support/site.js";
import { expectPooledResult } from "./support/workers.js";

// As on plain http, where there is none.
test.use({ serviceWorkers: "block" });

const DURATIONS = "time,event\n1,1\n2,1\n4,0\n";
const ENDLESS = "#/cds/bayes?prior=polya-tree&burn=50&draws=100000";

const visit = (page, address) =>
  page.evaluate((address) => {
    location.hash = address;
  }, address);

/** From now on every new worker fails, or every `nth`. `window.repairWorkers()` ends that. */
function breakWorkers({ fault, nth = 1 }) {
  const RealWorker = Worker;
  const broken = URL.createObjectURL(new Blob(["throw new Error('no room')"], { type: "text/javascript" }));
  let count = 0;
  window.failedStarts = 0;
  window.Worker = class extends RealWorker {
    constructor(url) {
      count += 1;
      const fails = count % nth === 0;
      if (fails) window.failedStarts += 1;
      if (fails && fault === "is refused") throw new Error("no room");
      super(fails ? broken : url);
    }
  };
  window.repairWorkers = () => {
    window.Worker = RealWorker;
  };
}

const FAULTS = ["is refused", "fails as it starts"];

test("no request from the main worker or a pool's reaches another origin", async ({ page, site }, testInfo) => {
  await expectPolicyToBindWorkers(new Notch(page, site.url), site, testInfo);
});

test("a pool, and a new worker after Cancel or a crash, make no request", async ({ page, site }) => {
  const notch = new Notch(page, site.url);
  await notch.open();
  site.requests.length = 0;
  site.handler = (_, response) => response.writeHead(404).end();

  await visit(page, ENDLESS);
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\./);
  await notch.press("Cancel");
  await expect.poll(() => page.workers().length).toBe(0);
  await expectPooledResult(notch);

  await notch.go("Hazard");
  await notch.drop("mine.csv", DURATIONS);
  await expect.poll(() => page.workers().length).toBe(1);
  await page.workers()[0].evaluate(() => {
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await notch.choose("Kernel", "uniform");
  await expect(page.getByRole("alert")).toContainText("stopped unexpectedly");
  await notch.press("Try again");
  await expect(page.locator("main")).toContainText(/mine.csv.*Uniform kernel/);
  // The browser asks for the tab's icon whenever the address changes.
  expect(site.requests.filter((request) => !request.endsWith("icon.svg"))).toEqual([]);
});

const BAD_SERVERS = [
  ["lacks it", (response) => response.writeHead(404).end(), "does not have worker_bg.wasm"],
  ["is in error", (response) => response.writeHead(503).end(), "status 503 for worker_bg.wasm"],
  ["hangs up", (response) => response.destroy(), "could not be reached for worker_bg.wasm"],
  [
    "sends a page instead",
    (response) => response.writeHead(200, { "content-type": "text/html" }).end("<p>Welcome"),
    "does not have worker_bg.wasm",
  ],
];

for (const [fault, answer, cause] of BAD_SERVERS) {
  test(`an engine whose server ${fault} says so, and Try again loads it`, async ({ page, site }) => {
    const notch = new Notch(page, site.url);
    site.handler = (request, response) => {
      if (request.url.endsWith("worker_bg.wasm")) answer(response);
      else files(site.folder, site.path)(request, response);
    };
    await notch.open();
    await expect(page.getByRole("alert")).toContainText("The engine could not start");
    await expect(page.getByRole("alert")).toContainText(cause);
    await expect(page.getByRole("alert")).not.toContainText("memory");
    site.handler = undefined;
    await notch.press("Try again");
    await notch.picture("Migration intensities");
  });
}

test("the engine loads from a server that does not know WebAssembly's media type", async ({ notch, site }) => {
  site.handler = (request, response) => {
    if (request.url.endsWith(".wasm")) {
      const writeHead = response.writeHead.bind(response);
      response.writeHead = (status) => writeHead(status, { "content-type": "application/octet-stream" });
    }
    files(site.folder, site.path)(request, response);
  };
  await notch.open();
  await notch.picture("Migration intensities");
});

for (const fault of FAULTS) {
  test(`a main worker that ${fault} is not called a crash`, async ({ page, site }) => {
    const notch = new Notch(page, site.url);
    await page.addInitScript(breakWorkers, { fault });
    await notch.open();
    await expect(page.getByRole("alert")).toContainText(/The engine could not start: .*no room/);
    await page.evaluate(() => window.repairWorkers());
    await notch.press("Try again");
    await notch.picture("Migration intensities");
  });

  test(`if each worker of a pool ${fault}, the main worker computes`, async ({ page, site }) => {
    const notch = new Notch(page, site.url);
    await notch.open();
    await page.evaluate(breakWorkers, { fault });
    await expectPooledResult(notch, 1);
    await expectPooledResult(notch, 2);
    expect(await page.evaluate(() => window.failedStarts)).toBeGreaterThan(1);
    await expect(page.getByRole("alert")).toHaveCount(0);
  });
}

test("a pool of which only some workers start gives the same result", async ({ notch, page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 4 }));
  await notch.open();
  await page.evaluate(breakWorkers, { fault: "is refused", nth: 2 });
  await expectPooledResult(notch);
  expect(await page.evaluate(() => window.failedStarts)).toBeGreaterThan(1);
});

test("long work in the main worker shows progress, and gives way to new settings", async ({ notch, page }) => {
  await notch.open();
  await page.evaluate(breakWorkers, { fault: "is refused" });
  await visit(page, ENDLESS);
  await expect(page.getByRole("progressbar")).toHaveAttribute("value", /^0\./);
  const [standIn] = page.workers();
  await page.evaluate(() => window.repairWorkers());
  await expectPooledResult(notch);
  await expect.poll(() => page.workers().includes(standIn)).toBe(false);
});
