import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const onPath = (name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** Prefers $CHROMIUM, then an installed browser, then Playwright's own. */
export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].map(onPath).find(Boolean),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
};
