// The test that the security policy binds the workers, for both browsers.

import { createServer } from "node:http";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { edit, release } from "./site.js";
import { expectPooledResult } from "./workers.js";

/** A server on loopback that stands for another origin. It welcomes every request, and notes it. */
async function otherOrigin() {
  const other = { paths: [], connections: 0 };
  const server = createServer((request, response) => {
    other.paths.push(request.url);
    response.writeHead(200, { "access-control-allow-origin": "*", "content-type": "text/javascript" }).end();
  });
  server.on("connection", () => {
    other.connections += 1;
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  other.url = `http://127.0.0.1:${server.address().port}`;
  other.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return other;
}

const WAYS_TO_REQUEST = ["fetch", "xhr", "script"];

/** Runs in each worker before it starts: it tries each way to reach `url`, and tells the page how that went. */
function probe(url) {
  const ways = {
    fetch: () => fetch(`${url}/fetch`, { method: "POST", mode: "no-cors", body: "ratings" }),
    xhr: () => {
      const request = new XMLHttpRequest();
      request.open("POST", `${url}/xhr`, false);
      request.send("ratings");
    },
    script: () => importScripts(`${url}/script`),
  };
  const start = self.onmessage;
  self.onmessage = async (event) => {
    const succeeded = [];
    for (const [way, request] of Object.entries(ways)) {
      try {
        await request();
        succeeded.push(way);
      } catch {
        // Refused.
      }
    }
    new BroadcastChannel("probe").postMessage(succeeded);
    start(event);
  };
}

/** A copy of the site whose workers try to reach `url`. */
function probingSite(folder, url) {
  release(folder, "v1");
  edit(join(folder, "v1/start-worker.js"), (script) => `${script}\n(${probe})(${JSON.stringify(url)});`);
  const listen = `window.probes = [];
    window.probeChannel = new BroadcastChannel("probe");
    window.probeChannel.onmessage = ({ data }) => window.probes.push(data);`;
  edit(join(folder, "v1/start-page.js"), (script) => `${script}\n${listen}`);
  return folder;
}

/** Opens a probing site and has a pool compute. Gives for each worker, the main one first, the ways that worked. */
async function probeWorkers(notch) {
  const probes = () => notch.page.evaluate(() => window.probes);
  await notch.page.goto("about:blank");
  await notch.open();
  await expect.poll(probes).toHaveLength(1);
  await expectPooledResult(notch);
  await expect.poll(async () => (await probes()).length).toBeGreaterThan(1);
  return probes();
}

export async function expectPolicyToBindWorkers(notch, site, testInfo) {
  const other = await otherOrigin();
  try {
    site.folder = probingSite(testInfo.outputPath("site"), other.url);
    for (const ways of await probeWorkers(notch)) expect(ways).toEqual([]);
    expect(other.connections).toBe(0);

    // The control: without the policy, the same requests of the same workers arrive.
    edit(join(site.folder, "index.html"), (html) => html.replace("Content-Security-Policy", "none"));
    for (const ways of await probeWorkers(notch)) expect(ways).toEqual(WAYS_TO_REQUEST);
    expect(new Set(other.paths)).toEqual(new Set(WAYS_TO_REQUEST.map((way) => `/${way}`)));
  } finally {
    other.close();
  }
}
