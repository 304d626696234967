import { InputError } from "../../errors.ts";
import type { PlainCommand } from "../command.ts";
import { formatOf, writeExport } from "../export.ts";

export default {
  name: "template",
  summary: "write a small network to fill in: an .xlsx workbook, a .csv file or a folder of tables",
  usage: "<output>",
  options: [],
  async run([output = ""], { pool }) {
    const format = formatOf(output);
    if (format === "study" || format === "link")
      throw new InputError("A template is .xlsx, .csv, .m or a folder.");
    const written = await writeExport(await pool.call("template", { format }), output);
    return { json: { written }, text: `Wrote ${written.join(", ")}.`, solved: true };
  },
} satisfies PlainCommand;
