import { chmodSync, copyFileSync } from "node:fs";
import { defineConfig } from "vite";

/** Bundles the command line and its worker for Node, beside the engine. */
export default defineConfig({
  root: ".",
  publicDir: false,
  logLevel: "warn",
  build: {
    ssr: true,
    target: "node20",
    outDir: "dist/node",
    rolldownOptions: {
      input: { cli: "host/cli/main.ts", worker: "host/node/worker.ts" },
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
