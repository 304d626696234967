import { defineConfig } from "vite";

export default defineConfig({
  root: "www",
  base: "./",
  // A missing file is a 404, as on a static host.
  appType: "mpa",
  worker: { format: "es" },
  build: { outDir: "../dist/site", emptyOutDir: true },
});
