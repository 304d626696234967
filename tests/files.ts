import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The path and text of each file under a folder whose name matches. */
export function filesUnder(folder, pattern) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => pattern.test(path));
  return paths.sort().map((path) => ({
    path: join(folder, path).replaceAll("\\", "/"),
    text: readFileSync(join(folder, path), "utf8"),
  }));
}
