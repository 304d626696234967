import { defineConfig } from "vite";

export default defineConfig({
  root: "www",
  base: "./",
  worker: { format: "es" },
  build: { outDir: "../dist/site", emptyOutDir: true },
});
