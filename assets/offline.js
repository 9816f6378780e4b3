// The service worker. `scripts/finish-site` puts one build's folder and files in front of this.
//
// Each build has its own folder and its own cache, so old and new files never mix. A build takes over as soon as its
// cache is whole. The page's security policy does not bind this script: it must request nothing outside its scope.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const SCOPE = worker.registration.scope;
const CACHE_PREFIX = `notch ${SCOPE} `;
const CACHE = CACHE_PREFIX + BUILD.folder;

/** How this script starts in every release. */
const SIGNATURE = "const BUILD = ";
/** A server or a tab that takes longer counts as silent. */
const PATIENCE_MS = 3000;
/** A check in the background ends after so long, since no newer build can take over while it runs. */
const CHECK_LIMIT_MS = 30_000;
/** The status by which a server asks the user to sign in. */
const SIGN_IN = 401;

worker.addEventListener("install", (event) => event.waitUntil(download().then(() => worker.skipWaiting())));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("message", (event) => {
  if (event.data === "upkeep") event.waitUntil(upkeep());
});

// Whatever gets no answer here goes to the network as if there were no service worker.
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET") return;
  const folder = buildFolderOf(request.url);
  if (folder) {
    event.respondWith(answerFile(request, folder));
  } else if (request.mode === "navigate") {
    const isGone = isScriptGone();
    const hasLeft = isGone.then((gone) => gone && leaveIfReplaced());
    event.waitUntil(hasLeft);
    if (isPage(request.url)) event.respondWith(answerPage(request, isGone, hasLeft));
  }
});

// Which requests are Notch's

/** @param {string} url */
function pathInScope(url) {
  const { origin, pathname } = new URL(url);
  const address = origin + pathname;
  return address.startsWith(SCOPE) ? address.slice(SCOPE.length) : undefined;
}

/** @param {string} url */
function isPage(url) {
  const path = pathInScope(url);
  return path === "" || path === "index.html";
}

/**
 * The folder, if this is a file of any build. Other programs have paths such as `v1/users`, so the name counts too.
 * @param {string} url
 */
function buildFolderOf(url) {
  const [, folder, file] = pathInScope(url)?.match(/^(v\d+)\/(.+)$/) ?? [];
  return BUILD.files.includes(file) ? folder : undefined;
}

// Answers

/**
 * @param {Request} request
 * @param {string} folder
 */
async function answerFile(request, folder) {
  return (await cached(request.url, CACHE_PREFIX + folder)) ?? fetch(request);
}

/**
 * The server's page, which may be a new release or another program's. The cached one if the server fails.
 * @param {Request} request
 * @param {Promise<boolean>} isGone Whether the server says that it does not have this script.
 * @param {Promise<boolean>} hasLeft Whether another program has taken the address.
 */
async function answerPage(request, isGone, hasLeft) {
  const deadline = patience();
  const abandon = new AbortController();
  // A page from the browser's own cache could name a folder that is gone.
  const fresh = fetch(request, { cache: "reload", signal: abandon.signal });
  const whole = fresh.then(arrived).catch(() => undefined);

  const timely = await Promise.race([whole, deadline]);
  if (timely && !isFailure(timely)) return timely;
  // Another program may be slow, and its errors are its own to show.
  if ((await Promise.race([isGone, deadline])) && (await hasLeft)) return fresh;

  const page = await cached(SCOPE, CACHE);
  if (!page) return fresh;
  abandon.abort();
  return page;
}

/**
 * Waits for the last byte, since a server can fall silent after the headers.
 * @param {Response} response
 */
async function arrived(response) {
  await response.clone().arrayBuffer();
  return response;
}

/**
 * A request to sign in is none, since the user must see it.
 * @param {Response} response
 */
function isFailure(response) {
  return response.status >= 400 && response.status !== SIGN_IN;
}

/** @returns {Promise<undefined>} */
function patience() {
  return new Promise((resolve) => setTimeout(() => resolve(undefined), PATIENCE_MS));
}

// Caches

/**
 * @param {string} url
 * @param {string} cacheName
 */
function cached(url, cacheName) {
  return caches.match(url, { cacheName, ignoreVary: true }).catch(() => undefined);
}

/** Of this deployment only, oldest first. */
async function cacheNames() {
  return (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX));
}

/** Caches this build whole, or not at all. The page goes in last, and so marks a whole cache. */
async function download() {
  if (await cached(SCOPE, CACHE)) return;
  const page = await fetch(SCOPE, { cache: "reload" });
  const html = await page.text();
  if (!page.ok || !html.includes(`${BUILD.folder}/`)) throw new Error("The server has another page by now.");
  const cache = await caches.open(CACHE);
  try {
    await Promise.all(BUILD.files.map((file) => downloadFile(cache, `${SCOPE}${BUILD.folder}/${file}`)));
    // A new response, since one that came by a redirect may not answer a navigation.
    await cache.put(SCOPE, new Response(html, { headers: page.headers }));
  } catch (error) {
    await caches.delete(CACHE);
    throw error;
  }
}

/**
 * @param {Cache} cache
 * @param {string} url
 */
async function downloadFile(cache, url) {
  const response = await fetch(url);
  // Some servers answer with a page of their own for a file that they lack.
  const isHtml = response.headers.get("content-type")?.startsWith("text/html");
  if (!response.ok || isHtml) throw new Error(`The server does not have ${url}.`);
  await cache.put(url, response);
}

/** Deletes the builds that no tab uses. A tab asks for this once it has loaded, and when a new build takes over. */
async function upkeep() {
  // Another program on this origin may have cleared the caches.
  await download().catch(() => undefined);

  const older = (await cacheNames()).filter((name) => name !== CACHE);
  if (older.length === 0) return;
  const folders = await foldersOfTabs();
  const needed = folders.filter((folder) => folder !== undefined).map((folder) => CACHE_PREFIX + folder);
  // A tab that does not answer may be of the first release, or still be loading the build before this one.
  if (folders.includes(undefined)) needed.push(older[0], older[older.length - 1]);
  // The cache of a newer build would be among the others.
  if (hasSuccessor()) return;
  await Promise.all(older.filter((name) => !needed.includes(name)).map((name) => caches.delete(name)));
}

async function foldersOfTabs() {
  const windows = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  return Promise.all(windows.filter((tab) => isPage(tab.url)).map(askForFolder));
}

/**
 * @param {Client} tab
 * @returns {Promise<string | undefined>}
 */
function askForFolder(tab) {
  const channel = new MessageChannel();
  const answer = new Promise((resolve) => {
    channel.port1.onmessage = (event) => resolve(event.data);
  });
  tab.postMessage("folder?", [channel.port2]);
  return Promise.race([answer, patience()]);
}

/** Whether another service worker is about to take this one's place. */
function hasSuccessor() {
  return Boolean(worker.registration.installing ?? worker.registration.waiting);
}

// Leaving an address that another program has taken

/** @param {string} url */
function check(url) {
  return fetch(url, { cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(CHECK_LIMIT_MS) });
}

/** A server that is down, silent or broken says nothing either way, and nor does one that asks to sign in. */
async function isScriptGone() {
  try {
    const response = await check(worker.location.href);
    if (response.status >= 500 || response.status === SIGN_IN) return false;
    return !(await response.text()).includes(SIGNATURE);
  } catch {
    return false;
  }
}

/** With the script gone, a page at this address is another program's. Without one, the server is merely empty. */
async function leaveIfReplaced() {
  const page = await check(SCOPE).catch(() => undefined);
  if (!page || isFailure(page)) return false;
  // The other program's own service worker would share this registration.
  if (!hasSuccessor()) await worker.registration.unregister();
  await Promise.all((await cacheNames()).map((name) => caches.delete(name)));
  return true;
}
