import { rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test as base, expect, Notch } from "./support/notch.js";
import { buildOf, DIST, edit, files, release } from "./support/site.js";
import { cachedBuilds, expectPooledResult, readyForOffline, registrations, shownBuild } from "./support/workers.js";

const HTML = { "content-type": "text/html" };

const test = base.extend({
  // A server that fails puts errors in the console, so these tests do not watch it.
  notch: ({ page, site }, use) => use(new Notch(page, site.url)),
  /** Replaces the site by a release whose files lie in the given folder. */
  publish: ({ site }, use, testInfo) =>
    use((build) => {
      site.folder = release(testInfo.outputPath(build), build);
      return site.folder;
    }),
});

async function firstVisit(notch) {
  await notch.open();
  await readyForOffline(notch.page);
}

async function reload(notch) {
  await notch.page.reload();
  await notch.picture("Migration intensities");
}

const expectCaches = (page, builds) => expect.poll(() => cachedBuilds(page)).toEqual(builds);

/** Waits until a build is cached, and its service worker has taken over. */
async function expectTakeOver(page, build) {
  await expect.poll(() => cachedBuilds(page)).toContain(build);
  const hasTakenOver = async () => {
    const { installing, waiting, active } = await navigator.serviceWorker.ready;
    return !installing && !waiting && active.state === "activated";
  };
  await expect.poll(() => page.evaluate(hasTakenOver)).toBe(true);
}

/** Another program: a form that posts to its own address, and a plain answer under `v1/`. */
async function guestBook(request, response) {
  if (request.url.endsWith("offline.js")) {
    response.writeHead(404).end();
  } else if (request.method === "POST") {
    response.writeHead(200, HTML).end(`<h1>Signed: ${await text(request)}</h1>`);
  } else if (request.url.endsWith("v1/guests")) {
    response.writeHead(200, HTML).end("<h1>No guests</h1>");
  } else {
    const form = '<form method="post"><input name="guest" value="me"><button>Sign</button></form>';
    response.writeHead(200, HTML).end(`<h1>Guest book</h1>${form}`);
  }
}

async function signGuestBook(page) {
  await expect(page.getByRole("heading")).toHaveText("Guest book");
  await page.getByRole("button", { name: "Sign" }).click();
  await expect(page.getByRole("heading")).toHaveText("Signed: guest=me");
}

async function expectNoTrace(page) {
  await expect.poll(() => registrations(page)).toEqual([]);
  await expectCaches(page, []);
}

test.describe("a server that fails", () => {
  test("after one visit the page works offline, with a file and a pool", async ({ notch, page, site }) => {
    await firstVisit(notch);
    site.close();
    await reload(notch);
    await page.goto(`${site.url}index.html?from=mail`);
    await notch.settled();
    await expectPooledResult(notch);
    await notch.go("Hazard");
    await notch.drop("mine.csv", "time,event\n1,1\n2,1\n4,0\n");
    await expect(page.locator("main")).toContainText("mine.csv");
    await notch.picture("Hazard");
  });

  const FAULTS = {
    "is silent": () => {},
    "stops after the headers": (_, response) => response.writeHead(200, HTML).write("<!doctype html>"),
    "answers 503": (_, response) => response.writeHead(503, HTML).end("<h1>Unavailable</h1>"),
    "answers 404": (_, response) => response.writeHead(404, HTML).end("<h1>Not found</h1>"),
    "answers 403": (_, response) => response.writeHead(403, HTML).end("<h1>Forbidden</h1>"),
  };
  for (const [fault, handler] of Object.entries(FAULTS)) {
    test(`the page starts, and starts again, when its server ${fault}`, async ({ notch, site }) => {
      await firstVisit(notch);
      site.handler = handler;
      await reload(notch);
      await reload(notch);
    });
  }

  test("a server that asks the user to sign in is shown, and the copy stays", async ({ notch, page, site }) => {
    await firstVisit(notch);
    site.handler = (_, response) => response.writeHead(401, HTML).end("<h1>Sign in</h1>");
    await page.reload();
    await expect(page.getByRole("heading")).toHaveText("Sign in");
    await page.reload();
    site.close();
    await reload(notch);
  });

  test("the service worker works under the header that the manual offers for it", async ({ notch, site }) => {
    site.handler = (request, response) => {
      if (request.url.endsWith("offline.js")) {
        response.setHeader("content-security-policy", "default-src 'none'; connect-src 'self'");
      }
      files(site.folder, site.path)(request, response);
    };
    await firstVisit(notch);
    site.close();
    await reload(notch);
  });

  test("nothing after the # is sent or cached", async ({ notch, page, site }) => {
    await notch.open("#/hazard?bandwidth=1.2345");
    await readyForOffline(page);
    await page.reload();
    await notch.settled();
    const cachedUrls = await page.evaluate(async () => {
      const cache = await caches.open((await caches.keys())[0]);
      return (await cache.keys()).map((request) => request.url);
    });
    expect(cachedUrls).toContain(site.url);
    expect([...cachedUrls, ...site.requests].filter((url) => url.includes("1.2345"))).toEqual([]);
  });

  test("a cache that another program has cleared is filled again", async ({ notch, page, site }) => {
    await firstVisit(notch);
    await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
    await reload(notch);
    await expectCaches(page, [buildOf(DIST)]);
    site.close();
    await reload(notch);
  });
});

test.describe("releases", () => {
  test("a reload gets each release whole, and only the newest stays", async ({ notch, page, site, publish }) => {
    await firstVisit(notch);
    for (const build of ["v2", "v3", "v2"]) {
      publish(build);
      await reload(notch);
      const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name));
      expect(loaded).toContain(`${site.url}${build}/worker_bg.wasm`);
      expect(loaded.filter((url) => !url.includes(`/${build}/`))).toEqual([]);
      await expectCaches(page, [build]);
    }
    site.close();
    await reload(notch);
    expect(await shownBuild(page)).toBe("v2");
  });

  test("a tab left open keeps working, while the next visit gets the release", async ({ notch, site, publish }) => {
    await firstVisit(notch);
    publish("v2");
    const next = new Notch(await notch.page.context().newPage(), site.url);
    await next.open();
    expect(await shownBuild(next.page)).toBe("v2");
    await expectTakeOver(next.page, "v2");
    publish("v3");
    await reload(next);
    await expectCaches(next.page, [buildOf(DIST), "v3"]);

    await expectPooledResult(notch);
    expect(await shownBuild(notch.page)).toBe(buildOf(DIST));
    site.close();
    await notch.go("Intensities");
    await reload(notch);
    expect(await shownBuild(notch.page)).toBe("v3");
    await expectCaches(notch.page, ["v3"]);
  });

  // A tab of the first release fetches its files for each new worker, and does not answer the service worker.
  test("a tab that does not answer keeps its build until it is closed", async ({ notch, page, site, publish }) => {
    edit(join(publish("v1"), "v1/start-page.js"), (script) => script.replace("container.onmessage =", "window.mute ="));
    await firstVisit(notch);
    const next = new Notch(await page.context().newPage(), site.url);
    for (const build of ["v2", "v3", "v4"]) {
      publish(build);
      await next.page.goto("about:blank");
      await next.open();
      await expectTakeOver(next.page, build);
    }
    await expectCaches(page, ["v1", "v3", "v4"]);
    expect(await page.evaluate(async () => (await fetch("v1/worker_bg.wasm")).status)).toBe(200);

    await page.close();
    await reload(next);
    await expectCaches(next.page, ["v4"]);
  });

  test("a release that lacks a file never replaces a whole one", async ({ notch, page, site, publish }) => {
    await firstVisit(notch);
    rmSync(join(publish("v2"), "v2/learn.css"));
    const outcome = await page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      const ended = new Promise((end) => {
        registration.onupdatefound = () => {
          registration.installing.onstatechange = ({ target }) => end(target.state);
        };
      });
      await registration.update();
      return ended;
    });
    expect(outcome).toBe("redundant");
    await expectCaches(page, [buildOf(DIST)]);
    site.close();
    await reload(notch);
    expect(await shownBuild(page)).toBe(buildOf(DIST));
  });

  test("two deployments on one origin keep their own builds", async ({ page, site }, testInfo) => {
    const outer = new Notch(page, `${site.origin}/`);
    const inner = new Notch(await page.context().newPage(), `${site.origin}/v9/`);
    const deploy = (outerBuild, innerBuild) => {
      const outerFiles = files(release(testInfo.outputPath(`outer-${outerBuild}`), outerBuild), "/");
      const innerFiles = files(release(testInfo.outputPath(`inner-${innerBuild}`), innerBuild), "/v9/");
      site.handler = (request, response) =>
        (request.url.startsWith("/v9/") ? innerFiles : outerFiles)(request, response);
    };
    deploy("v1", "v2");
    await firstVisit(outer);
    await firstVisit(inner);
    deploy("v3", "v4");
    await reload(outer);
    await expectCaches(page, ["v2", "v3"]);

    site.close();
    await reload(outer);
    await reload(inner);
    expect([await shownBuild(outer.page), await shownBuild(inner.page)]).toEqual(["v3", "v2"]);
  });
});

test.describe("other programs", () => {
  test("those beside and below the page are left alone, forms included", async ({ notch, page, site }) => {
    site.handler = (request, response) => {
      const isTheirs = request.method === "POST" || request.url.includes("guests");
      (isTheirs ? guestBook : files(site.folder, site.path))(request, response);
    };
    await firstVisit(notch);
    for (const url of [`${site.origin}/guests/`, `${site.url}guests/`]) {
      expect((await page.goto(url)).fromServiceWorker()).toBe(false);
      await signGuestBook(page);
    }
    expect((await page.goto(`${site.url}v1/guests`)).fromServiceWorker()).toBe(false);
    const post = async (url) => (await fetch(url, { method: "POST", body: "hello" })).text();
    expect(await page.evaluate(post, site.url)).toContain("Signed: hello");

    site.close();
    await notch.open();
    await notch.picture("Migration intensities");
  });

  const SUCCESSORS = {
    "a form": guestBook,
    "its page at every path": (request, response) => {
      request.url = "/";
      guestBook(request, response);
    },
    "a redirect": (request, response) => {
      if (request.url === "/") response.writeHead(302, { location: "/welcome" }).end();
      else guestBook(request, response);
    },
    // Slower than the service worker's patience with a silent server.
    "a slow page": (request, response) => {
      const isSlow = request.method === "GET" && request.url === "/";
      setTimeout(() => guestBook(request, response), isSlow ? 4000 : 0);
    },
  };
  for (const [trait, handler] of Object.entries(SUCCESSORS)) {
    test(`one with ${trait} takes over the port, and the service worker leaves`, async ({ page, site }) => {
      site.path = "/";
      await firstVisit(new Notch(page, site.url));
      site.handler = handler;
      await page.goto("about:blank");
      await page.goto(site.url);
      await signGuestBook(page);
      await expectNoTrace(page);
    });
  }

  test("the service worker also leaves if only the successor's other pages are visited", async ({ page, site }) => {
    site.path = "/";
    await firstVisit(new Notch(page, site.url));
    site.handler = guestBook;
    await page.goto(`${site.url}guests/`);
    await signGuestBook(page);
    await expectNoTrace(page);
  });
});
