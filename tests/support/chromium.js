import { onPath } from "./programs.js";

/** Prefers $CHROMIUM, then an installed browser, then Playwright's own. */
export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome"),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
};
