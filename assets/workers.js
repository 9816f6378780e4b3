// Starts the workers, for `src/client/connection.rs`.
//
// A worker from a URL takes its security policy from the server's headers, and only one from a blob inherits the
// page's. The blob holds the whole script and the module is compiled here, so a new worker needs no request.

/** @typedef {{ scriptUrl: string, module: WebAssembly.Module }} Engine */

/** @type {Promise<Engine> | undefined} */
let engine;

/** Loads the engine once. After a failure, the next call tries again. */
export function loadEngine() {
  engine ??= download().catch((/** @type {unknown} */ error) => {
    engine = undefined;
    throw error;
  });
  return engine;
}

/** The message of a failure is shown to the user, as its cause. */
export async function startWorker() {
  const { scriptUrl, module } = await loadEngine();
  const worker = new Worker(scriptUrl);
  try {
    worker.postMessage(module);
  } catch (error) {
    worker.terminate();
    throw error;
  }
  return worker;
}

/** @returns {Promise<Engine>} */
async function download() {
  const [bindings, starter, module] = await Promise.all([
    fetchFile("worker.js").then((response) => response.text()),
    fetchFile("start-worker.js").then((response) => response.text()),
    fetchFile("worker_bg.wasm").then(compile),
  ]);
  const script = new Blob([bindings, "\n", starter], { type: "text/javascript" });
  return { scriptUrl: URL.createObjectURL(script), module };
}

/** @param {string} name A file in this build's folder. */
async function fetchFile(name) {
  const response = await fetch(new URL(name, import.meta.url)).catch(() => undefined);
  if (!response) throw new Error(`the server could not be reached for ${name}`);
  // Some servers answer with a page of their own for a file that they lack.
  const isPage = response.headers.get("content-type")?.startsWith("text/html");
  if (response.status === 404 || (response.ok && isPage)) throw new Error(`the server does not have ${name}`);
  if (!response.ok) throw new Error(`the server answered with status ${response.status} for ${name}`);
  return response;
}

/** @param {Response} response */
async function compile(response) {
  // Compiling during the download needs the right media type, which not every server knows.
  if (response.headers.get("content-type") === "application/wasm") return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}
