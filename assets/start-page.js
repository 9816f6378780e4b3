import start from "./page.js";
import { loadEngine } from "./workers.js";

/** Copying the site for offline use waits so long, so as not to slow the first result. */
const OFFLINE_DELAY_MS = 1000;

/** @param {unknown} error */
function showFailure(error) {
  const message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.textContent =
    `Notch could not start (${error}). Reload the page. ` +
    "It needs all of its files from the server, and a current browser with WebAssembly.";
  document.body.replaceChildren(message);
}

/** @param {ServiceWorkerContainer} container */
async function prepareOfflineUse(container) {
  // The service worker asks each tab for its build's folder, before it deletes older builds.
  const folder = import.meta.url.split("/").at(-2);
  container.onmessage = (event) => event.ports[0]?.postMessage(folder);
  const askForUpkeep = () => container.controller?.postMessage("upkeep");
  container.oncontrollerchange = askForUpkeep;
  askForUpkeep();
  const registration = await container.register("./offline.js");
  await registration.update();
}

// The page itself reports an engine that did not load.
Promise.allSettled([start().catch(showFailure), loadEngine()]).then(() => {
  // Only a finished site has a service worker. Without one the page still works, but not offline.
  const isFinished = document.querySelector('meta[http-equiv="Content-Security-Policy"]');
  if (isFinished && "serviceWorker" in navigator) {
    setTimeout(async () => {
      try {
        await prepareOfflineUse(navigator.serviceWorker);
      } catch {
        // The server is out of reach, or the browser allows this site no storage.
      }
    }, OFFLINE_DELAY_MS);
  }
});
