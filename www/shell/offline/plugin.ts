/** Writes the service worker beside the built site, with the name and hash of every file. */

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type Plugin, transformWithOxc } from "vite";

const SOURCE = fileURLToPath(new URL("./service-worker.ts", import.meta.url));
const SCRIPT = "service-worker.js";

function sha256(content: Uint8Array | string, encoding: "base64" | "hex"): string {
  return createHash("sha256").update(content).digest(encoding);
}

export async function writeServiceWorker(site: string): Promise<void> {
  const paths = readdirSync(site, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(site, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    // Hosts leave out hidden files.
    .filter((path) => path !== SCRIPT && !/(^|\/)\./.test(path))
    .sort();
  const files = Object.fromEntries(
    paths.map((path) => [path, sha256(readFileSync(join(site, path)), "base64")]),
  );
  const { code } = await transformWithOxc(readFileSync(SOURCE, "utf8"), SOURCE);
  // The source is a module only for the type checker: not every browser takes one as a service worker.
  const script = code.replace(/^export \{\};$/m, "");
  const build = { version: sha256(JSON.stringify(files) + script, "hex").slice(0, 16), files };
  writeFileSync(join(site, SCRIPT), `const BUILD = ${JSON.stringify(build, null, 2)};\n${script}`);
}

export function offline(): Plugin {
  return {
    name: "offline",
    apply: "build",
    writeBundle: {
      order: "post",
      sequential: true,
      async handler({ dir }): Promise<void> {
        if (dir) await writeServiceWorker(dir);
      },
    },
  };
}
