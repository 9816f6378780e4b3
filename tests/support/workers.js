// What the tests of workers and of offline use share between the browsers.

import { expect } from "@playwright/test";
import { command, expectSame, samplePath } from "./notch.js";

/** Chains of this length always go to a pool, whatever the machine's speed. */
const DRAWS = 30_000;

/** Has a pool compute in an open tab, and compares the result with the command's. */
export async function expectPooledResult(notch, seed = 1) {
  const flags = ["--draws", String(DRAWS), "--seed", String(seed)];
  const { parameters } = command(["cds", "bayes", samplePath("spreads-1"), ...flags]);
  await notch.page.evaluate((address) => {
    location.hash = address;
  }, `#/cds/bayes?draws=${DRAWS}&seed=${seed}`);
  await expect(async () => {
    await notch.settled();
    const [intercept] = await notch.column("Posterior", "Mean");
    expectSame([intercept], [parameters.mu.mean], 1e-6);
  }).toPass({ timeout: 60_000 });
}

/** The builds in the browser's caches, such as "v2", oldest first. A whole one has the page too. */
export function cachedBuilds(page) {
  return page.evaluate(async () => {
    const builds = [];
    for (const cacheName of await caches.keys()) {
      const [, scope, build] = cacheName.split(" ");
      const isWhole = await caches.match(scope, { cacheName });
      builds.push(isWhole ? build : `part of ${build}`);
    }
    return builds;
  });
}

export const shownBuild = (page) => page.evaluate(() => document.querySelector("script").src.split("/").at(-2));

export const registrations = (page) =>
  page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope));

/** Waits until this deployment's own service worker controls the tab. */
export async function readyForOffline(page) {
  const isControlled = () => {
    const { controller } = navigator.serviceWorker;
    return controller?.state === "activated" && controller.scriptURL === new URL("offline.js", location.href).href;
  };
  await expect.poll(() => page.evaluate(isControlled)).toBe(true);
}
