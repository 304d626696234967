/** Has the built engine open the page's first study, so that the page can draw it before the engine arrives. */

import { writeFileSync } from "node:fs";
import { openPool } from "../host/node/pool.ts";

const pool = await openPool(1);
try {
  const { study } = await pool.call("open", { name: "garver-ac" });
  writeFileSync("generated/first-study.json", JSON.stringify(study));
} finally {
  pool.close();
}
