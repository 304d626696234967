import { defineConfig } from "vite";
import { offline } from "./shell/offline/plugin.ts";

export default defineConfig({
  root: "www",
  base: "./",
  // A missing file is a 404, as on a static host.
  appType: "mpa",
  worker: { format: "es" },
  plugins: [offline()],
  build: { outDir: "../dist/site", emptyOutDir: true },
});
