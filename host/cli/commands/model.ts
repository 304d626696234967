import type { CaseCommand } from "../command.ts";
import { studyOptions } from "../flags.ts";

export default {
  name: "model",
  summary: "print a DC study's exact model as an LP file, for any solver",
  options: studyOptions,
  async answer(study, { pool, signal }) {
    const lp = await pool.call("lp_file", { study }, { signal });
    return { json: { lp }, text: lp.trimEnd(), solved: true };
  },
} satisfies CaseCommand;
