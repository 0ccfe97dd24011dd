import { defineConfig } from "vitest/config";
import { precompress } from "./scripts/precompress.ts";

export default defineConfig({
  base: "./",
  plugins: [precompress()],
  build: {
    outDir: "../artifacts/web",
    emptyOutDir: true,
    reportCompressedSize: false,
    // The content security policy allows no data: URLs.
    assetsInlineLimit: 0,
    // The first browsers with light-dark() and relative colours, which are then left as they are.
    cssTarget: ["chrome123", "firefox128", "safari18"],
    // A library's "use client" is meant for frameworks that render on a server, and Brotli is known to be slow.
    rolldownOptions: {
      onwarn: (warning, warn) =>
        ["MODULE_LEVEL_DIRECTIVE", "PLUGIN_TIMINGS"].includes(warning.code ?? "") || warn(warning),
    },
  },
  server: { proxy: { "/api": process.env.MYNAH_SERVER ?? "http://127.0.0.1:8000" } },
  test: { include: ["src/**/*.test.ts"], isolate: false },
});
