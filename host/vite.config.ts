import { chmodSync, copyFileSync } from "node:fs";
import { defineConfig } from "vite";

/** Bundles the command line, the library and their worker for Node, beside the engine. */
export default defineConfig({
  root: ".",
  publicDir: false,
  logLevel: "warn",
  // The report is drawn by the page's components. Preact is bundled, so that users need not install it.
  ssr: { noExternal: [/^preact/] },
  build: {
    ssr: true,
    target: "node20",
    outDir: "dist/node",
    rolldownOptions: {
      input: { cli: "host/cli/main.ts", library: "host/library.ts", worker: "host/node/worker.ts" },
      // Flat, because `host/node/pool.ts` finds the worker from its own depth.
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
  plugins: [
    {
      name: "engine",
      writeBundle(): void {
        copyFileSync("generated/gridwright_bg.wasm", "dist/node/gridwright.wasm");
        chmodSync("dist/node/cli.js", 0o755);
      },
    },
  ],
});
