import { defineConfig } from "@playwright/test";
import { launchOptions } from "./e2e/harness/chromium.ts";

export default defineConfig({
  testDir: "e2e",
  testMatch: process.env.BENCH ? "*.bench.ts" : "*.spec.ts",
  outputDir: "../artifacts/web-tests",
  workers: 1,
  forbidOnly: true,
  timeout: 300_000,
  expect: { timeout: 60_000 },
  reporter: "list",
  use: {
    launchOptions: launchOptions(),
    viewport: { width: 1280, height: 800 },
    actionTimeout: 60_000,
    reducedMotion: "reduce",
  },
});
