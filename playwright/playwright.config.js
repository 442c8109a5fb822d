import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** The Chromium that `PUTLOG_TEST_CHROMIUM` names, or else the first on PATH. */
function chromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const path = process.env.PUTLOG_TEST_CHROMIUM ?? found;
  if (!path) throw new Error("No Chromium on PATH: install it, or set PUTLOG_TEST_CHROMIUM.");
  return path;
}

export default defineConfig({
  outputDir: "results",
  fullyParallel: true,
  workers: 2,
  // A debug build on two cores can be slow beside axe.
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: "dot",
  use: {
    viewport: { width: 1360, height: 820 },
    screenshot: "only-on-failure",
    launchOptions: { executablePath: chromium() },
  },
});
