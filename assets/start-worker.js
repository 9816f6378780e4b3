// The end of a worker's script; `workers.js` puts the generated bindings in front of it.
// The first message is the compiled module, whose `main` then takes over the messages.

self.onmessage = (/** @type {MessageEvent<WebAssembly.Module>} */ event) => {
  // A rejected promise would not reach the page, but a reported error does.
  wasm_bindgen({ module_or_path: event.data }).catch(reportError);
};

self.onmessageerror = () => reportError(new Error("a message from the page could not be read"));
