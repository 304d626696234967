/** Transfer capability, before a plan and after it. */

import type { Study, TransferLimit, TransferResult } from "#engine/types";
import { InputError } from "../errors.ts";
import { buildsNothing } from "../format.ts";
import type { Pool } from "../pool.ts";
import { withoutPlan } from "./opf.ts";

export interface Transfers extends TransferResult {
  /** Null if the plan builds nothing, or if today's grid has no such transfer: `notes` then says why. */
  without_plan: TransferResult | null;
}

/** Under the contingencies, if there are any. */
export function limitOf({ secure, intact }: TransferResult): TransferLimit {
  return secure ?? intact;
}

export async function runTransfer(
  pool: Pool,
  study: Study,
  sides: { from: string; to: string },
  options: { signal?: AbortSignal | undefined; urgent?: boolean } = {},
): Promise<Transfers> {
  const ask = (study: Study): Promise<TransferResult> => pool.call("transfer", { study, ...sides }, options);
  // A plan may be what first joins the two sides.
  const refusal = (error: unknown): string | Promise<never> =>
    error instanceof InputError ? error.message : Promise.reject(error);
  const [own, today] = await Promise.all([
    ask(study),
    buildsNothing(study.plan) ? null : ask(withoutPlan(study)).catch(refusal),
  ]);
  const [before, refused] = typeof today === "string" ? [null, [`Without the plan: ${today}`]] : [today, []];
  return { ...own, notes: [...own.notes, ...refused], without_plan: before };
}

export interface TransferRow extends TransferLimit {
  isPlanned: boolean;
  grid: string;
  state: string;
  base_export_mw: number;
}

/** Each grid's limit, intact and under the contingencies. */
export function transferRows(transfers: Transfers, { plan }: Study): TransferRow[] {
  const rowsOf = ({ intact, secure, base_export_mw }: TransferResult, isPlanned: boolean): TransferRow[] => {
    const shared = { isPlanned, grid: isPlanned ? "Planned" : "Today", base_export_mw };
    return [
      { ...intact, ...shared, state: "Intact" },
      ...(secure ? [{ ...secure, ...shared, state: "Under contingencies" }] : []),
    ];
  };
  const { without_plan } = transfers;
  return [...(without_plan ? rowsOf(without_plan, false) : []), ...rowsOf(transfers, !buildsNothing(plan))];
}
