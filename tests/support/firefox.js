// Playwright drives only its own patched Firefox, so Puppeteer drives the installed one, over WebDriver BiDi.

import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { onPath } from "./programs.js";
import { serve } from "./site.js";

export { expect };

/** On top of Puppeteer's own. The tests need no host name, so none is looked up. */
const NO_CALLS_HOME = {
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "browser.topsites.contile.enabled": false,
  "datareporting.usage.uploadEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
};

/** The value of `browser.download.folderList` that means `browser.download.dir`. */
const CHOSEN_FOLDER = 2;

const PATIENCE_MS = 60_000;

function launch(downloads) {
  const executablePath = process.env.FIREFOX ?? onPath("firefox", "firefox-esr");
  if (!executablePath) throw new Error("Firefox is missing: run scripts/setup, or set $FIREFOX.");
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    timeout: 90_000,
    defaultViewport: { width: 1360, height: 900 },
    // Without this, a released Firefox ignores the preference for its settings server.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    extraPrefsFirefox: {
      ...NO_CALLS_HOME,
      "browser.download.alwaysOpenPanel": false,
      "browser.download.dir": downloads,
      "browser.download.folderList": CHOSEN_FOLDER,
    },
  });
}

/** The page as a user handles it in Firefox. Its methods do what their namesakes in `notch.js` do. */
class Notch {
  faults = [];

  constructor(browser, url, downloads) {
    this.browser = browser;
    this.url = url;
    this.downloads = downloads;
  }

  /** Goes on in a new tab, which has nothing of the last one's session. */
  async newTab() {
    const page = await this.browser.newPage();
    this.page = page;
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("pageerror", (error) => this.faults.push(String(error)));
  }

  /** Loads the page anew, even if only the fragment differs. */
  async open(fragment = "") {
    await this.page.goto("about:blank");
    await this.page.goto(this.url + fragment);
    await this.settled();
  }

  async reload() {
    await this.page.reload();
    await this.settled();
  }

  async settled() {
    await this.page.waitForSelector('main[aria-busy="false"]');
  }

  text(selector) {
    return this.page.evaluate((selector) => document.querySelector(selector)?.textContent ?? "", selector);
  }

  headline() {
    return this.text(".headline");
  }

  /** Waits until the first element of a selector has this text or pattern in it. */
  async shows(selector, expected) {
    await expect.poll(() => this.text(selector)).toMatch(expected);
  }

  /** The first element of a selector that has this text, and that no dialog covers. */
  async find(selector, text) {
    const search = (selector, text) => {
      const elements = (document.querySelector("dialog[open]") ?? document).querySelectorAll(selector);
      return [...elements].find((element) => element.textContent.trim() === text && element.checkVisibility());
    };
    // Puppeteer's `waitForFunction` needs `eval`, which the page's policy forbids.
    let element;
    await expect(async () => {
      element = (await this.page.evaluateHandle(search, selector, text)).asElement();
      expect(element, `${selector} "${text}"`).not.toBeNull();
    }).toPass({ timeout: PATIENCE_MS });
    return element;
  }

  async click(selector, text) {
    await (await this.find(selector, text)).click();
    await this.settled();
  }

  go(name) {
    return this.click("a", name);
  }

  press(name) {
    return this.click("button", name);
  }

  async control(label) {
    return (await this.find("label", label)).evaluateHandle((label) => label.control);
  }

  async value(label) {
    return (await this.control(label)).evaluate((control) => control.value);
  }

  async drop(name, contents) {
    await this.page.evaluate(
      (name, base64) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      name,
      Buffer.from(contents).toString("base64"),
    );
    await this.settled();
  }

  async column(title, heading) {
    const table = await this.page.waitForSelector(`[aria-label^="Table: ${title}"]`);
    return table.evaluate((table, heading) => {
      const column = [...table.querySelectorAll("thead th")].findIndex((cell) => cell.textContent === heading);
      const values = [...table.querySelectorAll("tbody tr")].map((row) => row.cells[column].dataset.value);
      return values.map((value) => (value === undefined ? null : Number(value)));
    }, heading);
  }

  chart(title) {
    return this.page.waitForSelector(`canvas[aria-label^="Chart: ${title}"]`);
  }

  async picture(title) {
    // Axes and text are grey, so coloured pixels away from the legend and the left edge are data.
    const coloured = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(canvas.width / 4, 50, canvas.width, canvas.height);
      return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 100 && Math.abs(red - data[at + 2]) > 60).length;
    };
    await expect.poll(async () => (await this.chart(title)).evaluate(coloured)).toBeGreaterThan(60);
    return (await this.chart(title)).evaluate((canvas) => canvas.toDataURL());
  }

  /** Moves the pointer to the middle of an element, and gives that point. */
  async point(element) {
    await element.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const { x, y } = await element.clickablePoint();
    await this.page.mouse.move(x, y);
    return { x, y };
  }

  /** Drags from the middle of an element to the right. */
  async drag(element, pixels) {
    const { x, y } = await this.point(element);
    await this.page.mouse.down();
    await this.page.mouse.move(x + pixels, y, { steps: 4 });
    await this.page.mouse.up();
    await this.settled();
  }

  /** Presses a button, and gives the file that it saves. */
  async download(button, fileName) {
    await this.press(button);
    // Firefox first makes an empty file of the name, and then moves the download over it.
    const file = join(this.downloads, fileName);
    await expect.poll(() => existsSync(file) && readFileSync(file).length).toBeGreaterThan(0);
    return readFileSync(file);
  }
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await serve();
    await use(site);
    site.close();
  },
  /** A new Firefox with an empty profile. */
  notch: async ({ site }, use, testInfo) => {
    const downloads = testInfo.outputPath("downloads");
    mkdirSync(downloads, { recursive: true });
    const browser = await launch(downloads);
    try {
      const notch = new Notch(browser, site.url, downloads);
      await notch.newTab();
      await use(notch);
      expect(await notch.text("body")).not.toContain("NaN");
      expect(notch.faults).toEqual([]);
    } finally {
      await browser.close();
    }
  },
});
