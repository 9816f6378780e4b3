import start from "./page.js";

start().catch((/** @type {unknown} */ error) => {
  const message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.textContent = `Notch could not start (${error}). It needs a current browser with WebAssembly.`;
  document.body.replaceChildren(message);
});

// Only a finished site has a service worker. Without one the page still works, but not offline.
if (document.querySelector('meta[http-equiv="Content-Security-Policy"]')) {
  setTimeout(() => navigator.serviceWorker?.register("./offline.js").catch(() => {}), 1000);
}
