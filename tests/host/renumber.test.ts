/** Driven by the study's schema, so that a new field which names a bus fails here until it is renumbered. */

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renumbered } from "../../host/renumber.ts";

const schema = JSON.parse(
  readFileSync(new URL("../../www/public/study.schema.json", import.meta.url), "utf8"),
);

/** Free text that names no bus. Any other text is taken to name lines, as a trigger does. */
const PROSE =
  /\.(name|id|circuit_ids|kept_matpower|description|provenance|assumptions|cost_unit|unit|dispatch|profile|parameter|\$schema|extends|paper)$/;

/** A value of a schema with every field filled, in which each bus is `bus` and each text a trigger on it. */
function filled(part, bus, path = "") {
  if (part.$ref === "#/$defs/BusId") return bus;
  if (part.$ref) return filled(schema.$defs[part.$ref.split("/").at(-1)], bus, path);
  const options = part.anyOf ?? part.oneOf;
  if (options) return filled(options[0], bus, path);
  if (part.const ?? part.enum) return part.const ?? part.enum[0];
  const [type] = [part.type].flat();
  if (type === "array") return (part.prefixItems ?? [part.items]).map((item) => filled(item, bus, path));
  if (type === "string") return PROSE.test(path) ? "" : `${bus}-1#2x2,1-${bus}`;
  if (type !== "object") return 0;
  const fields = Object.entries(part.properties ?? { key: part.additionalProperties });
  return Object.fromEntries(fields.map(([key, field]) => [key, filled(field, bus, `${path}.${key}`)]));
}

test("every reference to a bus follows its number", () => {
  const moved = renumbered(filled(schema, 777), (id) => (id === 777 ? 888 : id));
  expect(moved).toEqual(filled(schema, 888));
});

test("no reference is left to a bus that is gone", () => {
  const bare = renumbered(filled(schema, 777), (id) => (id === 777 ? null : id));
  expect(JSON.stringify(bare)).not.toContain("777");
  expect(bare.cascade.list).toEqual([]);
});

test("the elements of contingencies and triggers follow their bus, and no count or ordinal does", () => {
  const elements = ["unit:2#2", "bus:2", "link:2-5#2", "transformer:5-2", "2-5:all", "5-6#2x2", "storage:5"];
  const study = filled(schema, 1);
  study.criteria.contingency_list = [elements, ["wind:2"]].map((elements) => ({ name: "", elements }));
  study.cascade.trip = "unit:2,5-6x2";
  const after = (id) => renumbered(study, (old) => (old === 2 ? id : old));
  expect(after(9).criteria.contingency_list.map(({ elements }) => elements.join(" "))).toEqual([
    "unit:9#2 bus:9 link:9-5#2 transformer:5-9 9-5:all 5-6#2x2 storage:5",
    "wind:9",
  ]);
  expect(after(9).cascade.trip).toBe("unit:9,5-6x2");
  expect(after(null).criteria.contingency_list).toEqual([{ name: "", elements: ["5-6#2x2", "storage:5"] }]);
});
