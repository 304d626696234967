/** DC planning against the independent model in `tests/judge`. */

import { judge } from "../../scripts/checks.ts";
import type { Check } from "./outside.ts";

const STUDIES = 5000;

export function judgeChecks(): Check[] {
  const run = async (): Promise<string> => {
    judge(["--studies", String(STUDIES)]);
    return "no false claim";
  };
  return [{ what: `${STUDIES} random studies`, run }];
}
