/** Runs the named suites, or all of them, and prints Markdown. `--long` adds work that takes minutes. */

import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { messageOf } from "../host/errors.ts";
import { type Measurement, median, type Suite } from "./suite.ts";

function rounded(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

function verdict(value: number, { target }: Measurement): string {
  if (!target) return "";
  const [sign, limit, met] =
    "atMost" in target
      ? ["≤", target.atMost, value <= target.atMost]
      : ["≥", target.atLeast, value >= target.atLeast];
  return `${sign} ${rounded(limit)}: ${met ? "met" : "**missed**"}`;
}

function row(measurement: Measurement): string {
  const { what, samples, unit, note = "" } = measurement;
  const value = median(samples);
  const range = samples.length > 1 ? `${rounded(Math.min(...samples))}–${rounded(Math.max(...samples))}` : "";
  return `| ${what} | ${rounded(value)} ${unit} | ${range} | ${verdict(value, measurement)} | ${note} |`;
}

const args = process.argv.slice(2);
const known = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
const asked = args.filter((arg) => arg !== "--long");
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are: ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of asked.length > 0 ? asked : known) {
  const suite: Suite = (await import(`./suites/${name}.ts`)).default;
  console.log(
    `\n### ${suite.title} (\`${name}\`)\n\n| Work | Median | Range | Target | Note |\n|---|---|---|---|---|`,
  );
  try {
    for await (const measurement of suite.run({ long: args.includes("--long") }))
      console.log(row(measurement));
  } catch (error) {
    console.log(`\nThis suite failed. ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
