/** Modules depend one way. */

import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { filesUnder } from "./files.ts";

/** What each part of the TypeScript may import, besides itself. The first prefix that fits names a file's part. */
const MAY_IMPORT = {
  "host/library.ts": ["host/cli/", "host/node/", "host/jobs/", "host/"],
  // The command line prints the page's own report.
  "host/cli/commands/report.ts": ["host/cli/", "host/jobs/", "host/", "www/"],
  "host/cli/": ["host/node/", "host/jobs/", "host/"],
  "host/node/": ["host/jobs/", "host/"],
  "host/browser/": ["host/"],
  "host/jobs/": ["host/"],
  "host/": [],
  "www/": ["host/browser/", "host/jobs/", "host/"],
};

const sources = ["host", "www"].flatMap((folder) => filesUnder(folder, /\.tsx?$/));

/** The files that a file needs at run time, before it runs. */
function importsOf({ path, text }) {
  const found = text.matchAll(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+\.tsx?)"/gms);
  return [...found].map(([, target]) => posix.join(posix.dirname(path), target));
}

test("a Rust module uses only those declared above it", () => {
  const order = [...readFileSync("crate/src/lib.rs", "utf8").matchAll(/^pub mod (\w+);/gm)].map(
    ([, name]) => name,
  );
  const code = filesUnder("crate/src", /\.rs$/).filter(
    ({ path }) => !/\btests\b|(lib|compat)\.rs/.test(path),
  );
  const uses = code.flatMap(({ path, text }) => {
    const shipped = text.split(/^#\[cfg\(test\)\]\nmod tests \{/m)[0];
    const named = [...shipped.matchAll(/\bcrate::(\w+|\{[^;]*)/g)].flatMap(([, names]) =>
      names.match(/\w+/g),
    );
    return named.map((used) => ({ path, used }));
  });
  expect(uses.length).toBeGreaterThan(100);
  expect(uses.filter(({ path, used }) => order.indexOf(used) > order.indexOf(path.split("/")[2]))).toEqual(
    [],
  );
});

test("each part of planning uses only those declared above it", () => {
  const root = readFileSync("crate/src/planning/mod.rs", "utf8");
  const parts = [...root.matchAll(/^pub\(crate\) mod (\w+);/gm)].map(([, name]) => name);
  expect(parts).toEqual(["problem", "evaluate", "solve", "workflows"]);
  // What the root exports would hide the part that it comes from.
  const shared = ["Host", "Quiet", "Refusal", "refusal"];
  const uses = parts.flatMap((part, rank) =>
    filesUnder(`crate/src/planning/${part}`, /\.rs$/)
      .filter(({ path }) => !/tests\b/.test(path))
      .flatMap(({ path, text }) => {
        const shipped = text.split(/^#\[cfg\(test\)\]\nmod tests \{/m)[0];
        const depth = path.replace(/\/mod\.rs$/, "").split("/").length - 3;
        const root = `(?:crate::planning::|(?:super::){${depth}})`;
        const found = shipped.matchAll(new RegExp(`(?<!::)\\b${root}(\\w+|\\{[^;]*)`, "g"));
        const names = [...found].flatMap(([, names]) => names.match(/\w+/g));
        const allowed = [...shared, ...parts.slice(0, rank + 1)];
        return names.map((used) => ({ path, used, allowed: allowed.includes(used) }));
      }),
  );
  expect(uses.length).toBeGreaterThan(100);
  expect(uses.filter(({ allowed }) => !allowed)).toEqual([]);
});

test("only the boundary touches JavaScript", () => {
  const touching = filesUnder("crate/src", /\.rs$/).filter(({ text }) =>
    /wasm_bindgen|js_sys|web_sys/.test(text),
  );
  expect(touching.map(({ path }) => path)).toEqual(["crate/src/api/wasm.rs"]);
});

test("each part of the hosts imports only what lies below it", () => {
  const partOf = (path) => Object.keys(MAY_IMPORT).find((prefix) => path.startsWith(prefix));
  const imports = sources.flatMap((file) => importsOf(file).map((target) => [file.path, target]));
  const allowed = ([path, target]) => [partOf(path), ...MAY_IMPORT[partOf(path)]].includes(partOf(target));
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter((pair) => !allowed(pair))).toEqual([]);
});

test("no feature of the page imports another, and what they share imports none", () => {
  const partOf = (path) => /^www\/(features\/[^/]+|shared|shell)\//.exec(path)?.[1];
  // Types, styles and what is fetched on demand count too.
  const imports = filesUnder("www", /\.(tsx?|css)$/).flatMap(({ path, text }) =>
    [...text.matchAll(/(?:from |import |import\()"(\.[^"?]+)/g)].map(([, target]) => [
      path,
      posix.join(posix.dirname(path), target),
    ]),
  );
  const within = imports.filter(([path, target]) => partOf(path) && partOf(target));
  expect(within.length).toBeGreaterThan(500);
  expect(within.filter(([path, target]) => ![partOf(path), "shared"].includes(partOf(target)))).toEqual([]);
});

test("no files import each other in a circle", () => {
  const graph = new Map(sources.map((file) => [file.path, importsOf(file)]));
  const cleared = new Set();
  const visit = (path, trail) => {
    expect(trail, [...trail, path].join(" > ")).not.toContain(path);
    if (cleared.has(path)) return;
    for (const target of graph.get(path) ?? []) visit(target, [...trail, path]);
    cleared.add(path);
  };
  for (const path of graph.keys()) visit(path, []);
});
