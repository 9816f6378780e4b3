import start from "./page.js";

start().catch((/** @type {unknown} */ error) => {
  const message = document.createElement("p");
  message.setAttribute("role", "alert");
  message.textContent = `Notch could not start (${error}). It needs a current browser with WebAssembly.`;
  document.body.replaceChildren(message);
});
