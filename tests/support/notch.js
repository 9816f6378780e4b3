import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { serve } from "./site.js";

export { expect };

export const samplePath = (id) => fileURLToPath(new URL(`../../crates/workbench/samples/${id}.csv`, import.meta.url));

/** Runs the command and returns what it prints. */
export const commandText = (args, input = "") =>
  execFileSync(process.env.NOTCH ?? "notch", args, { input, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 });

export const command = (args, input) => JSON.parse(commandText([...args, "--json"], input));

/** The page as a user handles it. It notes every console error and every request to another origin. */
export class Notch {
  faults = [];

  constructor(page, url) {
    this.page = page;
    this.url = url;
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("pageerror", (error) => this.faults.push(String(error)));
    page.context().on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) this.faults.push(`request to ${request.url()}`);
    });
  }

  get headline() {
    return this.page.locator(".headline").first();
  }

  async open(fragment = "") {
    await this.page.goto(this.url + fragment);
    await this.settled();
  }

  async settled() {
    await expect(this.page.locator("main")).toHaveAttribute("aria-busy", "false");
  }

  /** The address follows the settings after a pause of 150 ms, and timers end in their order. */
  async addressWritten() {
    await this.settled();
    await this.page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 200)));
  }

  async reload() {
    await this.addressWritten();
    await this.page.reload();
    await this.settled();
  }

  /** Another tab of the same browser, whose faults count as this one's. */
  async newTab(fragment) {
    const tab = new Notch(await this.page.context().newPage(), this.url);
    tab.faults = this.faults;
    await tab.open(fragment);
    return tab;
  }

  /** Opens the Share dialog, and gives its link. */
  async share() {
    await this.page.getByRole("button", { name: "Share" }).click();
    await expect(this.control("Link")).toHaveValue(/#\/link\/2\//);
    return this.control("Link").inputValue();
  }

  async go(...links) {
    for (const name of links) await this.page.getByRole("link", { name, exact: true }).first().click();
    await this.settled();
  }

  async press(name) {
    await this.page.getByRole("button", { name }).first().click();
    await this.settled();
  }

  async unfold(title) {
    await this.page.locator("summary", { hasText: title }).first().click();
  }

  control(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  async choose(label, option) {
    await this.control(label).selectOption(option);
    await this.settled();
  }

  /** Types into a text box, or moves a slider to a position from 0 to 200. */
  async set(label, value) {
    await this.control(label).fill(String(value));
    await this.control(label).blur();
    await this.settled();
  }

  async drop(name, contents) {
    const base64 = Buffer.from(contents).toString("base64");
    await this.page.evaluate(
      ([name, base64]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, base64],
    );
    await this.settled();
  }

  async paste(text) {
    await this.page.evaluate((text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
    await this.settled();
  }

  table(title) {
    return this.page.getByRole("group", { name: `Table: ${title}` }).first();
  }

  /** The unrounded numbers in one column of a table. */
  async column(title, heading) {
    await expect(this.table(title)).toBeVisible();
    return this.table(title).evaluate((table, heading) => {
      const column = [...table.querySelectorAll("thead th")].findIndex((cell) => cell.textContent === heading);
      const values = [...table.querySelectorAll("tbody tr")].map((row) => row.cells[column].dataset.value);
      return values.map((value) => (value === undefined ? null : Number(value)));
    }, heading);
  }

  chart(title) {
    return this.page.getByRole("img", { name: `Chart: ${title}` }).first();
  }

  /** A chart's picture, once something is drawn on it. */
  async picture(title) {
    // Axes and text are grey, so coloured pixels away from the legend and the left edge are data.
    const coloured = (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(canvas.width / 4, 50, canvas.width, canvas.height);
      return data.filter((red, at) => at % 4 === 0 && data[at + 3] > 100 && Math.abs(red - data[at + 2]) > 60).length;
    };
    await expect.poll(() => this.chart(title).evaluate(coloured)).toBeGreaterThan(60);
    return this.chart(title).evaluate((canvas) => canvas.toDataURL());
  }

  async download(click) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), click()]);
    return readFileSync(await download.path());
  }
}

/** The page and the command use different maths libraries, which may differ in the last digits. */
export function expectSame(actual, expected, tolerance = 1e-10) {
  expect(actual.length).toBe(expected.length);
  expect(actual.length).toBeGreaterThan(0);
  actual.forEach((value, index) => {
    if (expected[index] === null) expect(value).toBeNull();
    else expect(Math.abs(value - expected[index])).toBeLessThanOrEqual(tolerance * Math.abs(expected[index]) + 1e-300);
  });
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await serve();
    await use(site);
    site.close();
  },
  notch: async ({ page, site }, use) => {
    const notch = new Notch(page, site.url);
    await use(notch);
    await expect(page.locator("body")).not.toContainText("NaN");
    expect(notch.faults).toEqual([]);
  },
});
