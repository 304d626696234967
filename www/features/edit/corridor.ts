import type { Blanks } from "#engine/types";
import { pool } from "../../shared/state/engine.ts";
import { editStudy, study } from "../../shared/state/study.ts";
import { addCorridor } from "./operations.ts";

/** Adds a corridor to the open study, with the phase shift of the path beside it. */
export async function insertCorridor(blanks: Blanks, from: number, to: number): Promise<void> {
  const { network } = study.peek();
  const hasShifts = network.corridors.some(({ shift_deg }) => shift_deg !== 0);
  const shift = hasShifts ? await pool.call("path_shift", { network, from, to }, { urgent: true }) : 0;
  editStudy((before) => addCorridor(before, blanks, from, to, shift));
}
