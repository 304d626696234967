/** Runs in the database. A network is stored once for all the runs that share it. */

import type { Network, Study, WorkflowNews } from "#engine/types";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import type { Checkpoint } from "../../../host/driver.ts";
import { type Outcome, type Run, titleOf } from "../runs/record.ts";
import { newId } from "../state/ids.ts";
import { database, type StoredRun } from "./database.ts";
import { type Row, takeOut, under, type Writing, writing } from "./rows.ts";
import { upgradedStudy } from "./upgrade.ts";

/** A journal's steps count from 0. All else of a checkpoint stands before them. */
const LATEST = -1;

const networkIds = new WeakMap<Network, string>();

function idOf(network: Network): string {
  const id = networkIds.get(network) ?? newId();
  networkIds.set(network, id);
  return id;
}

/** Has the list of recent studies say what was run last. */
async function retell(transaction: Writing, study: string): Promise<void> {
  const last = (await transaction.objectStore("runs").openCursor(under(study), "prev"))?.value;
  const summary = last ? `${titleOf(last)}: ${last.summary || "just begun."}` : "";
  const entries = transaction.objectStore("entries");
  for (const entry of await entries.getAll())
    if (entry.study === study) await entries.put({ ...entry, summary, savedAt: Date.now() });
}

/** Its name and its pin are the user's, who may have set them in another tab. */
async function put(transaction: Writing, run: Run): Promise<void> {
  const [runs, networks] = [transaction.objectStore("runs"), transaction.objectStore("networks")];
  const stored = await runs.get([run.study, run.id]);
  const { network, ...rest } = run.inputs;
  const inputs = stored?.inputs ?? { ...rest, network: idOf(network) };
  if ((await networks.count([run.study, inputs.network])) === 0)
    await networks.put(network, [run.study, inputs.network]);
  const { name, pinned } = stored ?? run;
  await runs.put({ ...run, inputs, name, pinned }, [run.study, run.id]);
  await retell(transaction, run.study);
}

export function writeRun(run: Run, outcome?: Outcome): Promise<void> {
  return writing(async (transaction) => {
    if (!run.resumable) await transaction.objectStore("journals").delete(under(run.study, run.id));
    if (outcome) await transaction.objectStore("outcomes").put(outcome, [run.study, run.id]);
    await put(transaction, run);
  });
}

/** The journal's steps before `from` are stored already. */
export function writeCheckpoint(run: Run, { journal, ...latest }: Checkpoint, from: number): Promise<void> {
  return writing(async (transaction) => {
    const journals = transaction.objectStore("journals");
    // All at once: a search can add steps faster than they could be sent and awaited in turn.
    await Promise.all(
      journal.slice(from).map((step, at) => journals.put(step, [run.study, run.id, from + at])),
    );
    await journals.put(latest, [run.study, run.id, LATEST]);
    await put(transaction, run);
  });
}

export async function readCheckpoint({ study, id }: Run): Promise<Checkpoint | undefined> {
  const [latest, ...journal] = await (await database()).getAll("journals", under(study, id));
  return latest && "workers" in latest ? { ...latest, journal: journal as WorkflowNews[] } : undefined;
}

export function labelRun({ study, id, name, pinned }: Run): Promise<void> {
  return writing(async (transaction) => {
    const stored = await transaction.objectStore("runs").get([study, id]);
    if (stored) await transaction.objectStore("runs").put({ ...stored, name, pinned }, [study, id]);
    await retell(transaction, study);
  });
}

export function removeRun({ study, id }: Run): Promise<Row[]> {
  return writing(async (transaction) => {
    const network = (await transaction.objectStore("runs").get([study, id]))?.inputs.network;
    const rows: Row[][] = [];
    for (const store of ["runs", "outcomes", "journals"] as const)
      rows.push(await takeOut(transaction, store, under(study, id)));
    const others = await transaction.objectStore("runs").getAll(under(study));
    if (network && !others.some(({ inputs }) => inputs.network === network))
      rows.push(await takeOut(transaction, "networks", under(study, network)));
    await retell(transaction, study);
    return rows.flat();
  });
}

export async function readOutcome({ study, id }: Run): Promise<Outcome | undefined> {
  return (await database()).get("outcomes", [study, id]);
}

/** A run's inputs never change, so those that are `known` are not read again. */
export async function readRuns(study: string, known: (id: string) => Study | undefined): Promise<Run[]> {
  const db = await database();
  const networks = new Map<string, Promise<Network | undefined>>();
  const readNetwork = async ({ inputs, build }: StoredRun): Promise<Network | undefined> => {
    const stored = await db.get("networks", [study, inputs.network]);
    if (stored && build === ENGINE_BUILD) networkIds.set(stored, inputs.network);
    return stored && build !== ENGINE_BUILD ? (await upgradedStudy({ network: stored })).network : stored;
  };
  const read = async (run: StoredRun): Promise<Run[]> => {
    const inputs = known(run.id);
    if (inputs) return [{ ...run, inputs }];
    if (!networks.has(run.inputs.network)) networks.set(run.inputs.network, readNetwork(run));
    const network = await networks.get(run.inputs.network);
    const rest =
      run.build === ENGINE_BUILD ? run.inputs : await upgradedStudy({ ...run.inputs, network: {} });
    return network ? [{ ...run, inputs: { ...rest, network } }] : [];
  };
  return (await Promise.all((await db.getAll("runs", under(study))).map(read))).flat();
}
