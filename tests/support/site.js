import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = fileURLToPath(new URL("../../dist", import.meta.url));
const SUB_PATH = "/some/sub/path/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** The name of the folder that holds a built site's files. */
export const buildOf = (folder) => readdirSync(folder).find((name) => /^v\d+$/.test(name));

/** Copies the built site to `folder`, as another release whose files lie in `build`, such as "v2". */
export function release(folder, build) {
  rmSync(folder, { recursive: true, force: true });
  cpSync(DIST, folder, { recursive: true });
  const original = buildOf(DIST);
  renameSync(join(folder, original), join(folder, build));
  for (const name of ["index.html", "offline.js"]) {
    edit(join(folder, name), (text) => text.replaceAll(original, build));
  }
  return folder;
}

export function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, "utf8")));
}

/** A request handler that serves a folder under a path, with no special headers. */
export function files(folder, base) {
  return async (request, response) => {
    const path = normalize(new URL(request.url, "http://localhost").pathname);
    const file = path.slice(base.length) || "index.html";
    const body = path.startsWith(base) && (await readFile(join(folder, file)).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(body || "");
  };
}

/**
 * Serves a built site on loopback. `site.folder` and `site.path` may be changed, and a request handler in
 * `site.handler` takes the server over. `site.requests` lists all that arrived, as "GET /path".
 */
export async function serve(folder = DIST) {
  const server = createServer((request, response) => {
    site.requests.push(`${request.method} ${request.url}`);
    const handler = site.handler ?? files(site.folder, site.path);
    handler(request, response);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const site = {
    folder,
    path: SUB_PATH,
    handler: undefined,
    requests: [],
    origin,
    get url() {
      return origin + site.path;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return site;
}
