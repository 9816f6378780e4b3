import { defineConfig } from "@playwright/test";
import { launchOptions } from "./support/chromium.js";

export default defineConfig({
  testMatch: "*.spec.js",
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  workers: 2,
  use: { launchOptions, viewport: { width: 1360, height: 900 } },
});
