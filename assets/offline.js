// The service worker. `scripts/finish-site` puts one build's folder and files in front of this.
// Each build has its own folder and its own cache, so old and new files never mix.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const prefix = `notch ${worker.registration.scope} `;
const cacheName = prefix + BUILD.folder;

async function install() {
  const page = await fetch("./", { cache: "no-cache" });
  if (!(await page.clone().text()).includes(BUILD.folder)) throw new Error("The site changed during the download.");
  const cache = await caches.open(cacheName);
  await cache.addAll(BUILD.files.map((file) => `${BUILD.folder}/${file}`));
  await cache.put("./", page);
}

// This runs only when no tab uses an older build any more.
async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  if (request.mode !== "navigate") return (await caches.match(request)) ?? fetch(request);
  // A page from the browser's own cache could name a folder that is gone.
  const fresh = await fetch(request.url, { cache: "no-cache", redirect: "manual" }).catch(() => undefined);
  return fresh ?? (await caches.match("./", { cacheName })) ?? Response.error();
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => event.respondWith(answer(event.request)));
