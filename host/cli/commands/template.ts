import { existsSync, statSync } from "node:fs";
import { Option } from "commander";
import { InputError } from "../../errors.ts";
import type { PlainCommand } from "../command.ts";
import { formatOf, pathsOf, writeExport } from "../export.ts";

export default {
  name: "template",
  summary: "write a small network to fill in: an .xlsx workbook, a .csv file or a folder of tables",
  usage: "<output>",
  options: [new Option("--force", "replace a file that is already there")],
  async run([output = ""], { pool, flags }) {
    const format = formatOf(output);
    if (format === "study" || format === "link" || format === "contingencies")
      throw new InputError("A template is .xlsx, .csv, .m or a folder.");
    const template = await pool.call("template", { format });
    // A template is there to be filled in, so a file of its name may hold someone's work.
    const taken = pathsOf(template, output).find((path) => existsSync(path) && statSync(path).isFile());
    if (taken && !flags.force) throw new InputError(`${taken} already exists. Give --force to replace it.`);
    const written = await writeExport(template, output);
    return { json: { written }, text: `Wrote ${written.join(", ")}.`, solved: true };
  },
} satisfies PlainCommand<{ force: boolean }>;
