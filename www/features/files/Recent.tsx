import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge, Button, Card, IconButton } from "../../shared/components/index.ts";
import { counted, when } from "../../shared/format.ts";
import { viewFor } from "../../shared/registry.ts";
import { navigate } from "../../shared/router.ts";
import { allRuns, refresh as refreshRuns } from "../../shared/runs/store.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { openEntry } from "../../shared/storage/autosave.ts";
import type { Entry } from "../../shared/storage/database.ts";
import { announce } from "../../shared/storage/news.ts";
import { openSaved } from "../../shared/storage/restore.ts";
import { putBack } from "../../shared/storage/rows.ts";
import { deleteWork, listWork } from "../../shared/storage/studies.ts";
import { allSaved, savesDone } from "../../shared/storage/writer.ts";

const FIRST_SHOWN = 8;

async function reopen(entry: Entry): Promise<void> {
  if (entry.id !== openEntry()?.id || entry.revision !== openEntry()?.revision) {
    if (!(await openSaved(entry.id))) throw new Error("That study has been deleted in another tab.");
  }
  navigate(viewFor(study.peek()));
}

export function Recent(): JSX.Element {
  const [changes, setChanges] = useState(0);
  const [showsAll, showAll] = useState(false);
  const { value: entries = [], error, pending } = useAnswer(listWork, [changes, savesDone.value]);
  const refresh = (): void => setChanges((count) => count + 1);

  const remove = async (entry: Entry): Promise<void> => {
    if (allRuns.peek().some(({ study, status }) => study === entry.study && status === "running"))
      return void notify(`"${entry.name}" has a run under way. Stop that first.`);
    const changed = async (): Promise<void> => {
      refresh();
      announce({ study: entry.study });
      await refreshRuns(entry.study);
    };
    const rows = await deleteWork(entry);
    await changed();
    // What could not be saved for lack of room may now fit.
    void allSaved();
    const run = (): unknown => putBack(rows).then(changed).catch(notifyFailure);
    notify(`"${entry.name}" was deleted, with its runs.`, { action: { label: "Bring it back", run } });
  };
  const note = error
    ? "This browser's storage is blocked, so nothing is kept between visits. Download your studies instead."
    : "Whatever you open, change or run is saved in this browser as you go.";
  return (
    <Card title="Recent studies">
      <p class="note">{note}</p>
      <ul class="recent" aria-label="Recent studies" aria-busy={pending}>
        {entries.slice(0, showsAll ? undefined : FIRST_SHOWN).map((entry) => {
          const name = entry.name || "Untitled study";
          return (
            <li key={entry.id}>
              <button type="button" onClick={() => reopen(entry).catch(notifyFailure)}>
                <strong>{name}</strong> {entry.id === openEntry()?.id && <Badge>Open now</Badge>}
                <span class="note">
                  {counted(entry.buses, "bus", "buses")} · {when(entry.savedAt)}
                </span>
                {entry.summary && <span class="note">{entry.summary}</span>}
              </button>
              <IconButton
                icon="trash"
                label={`Delete ${name}`}
                onClick={() => remove(entry).catch(notifyFailure)}
              />
            </li>
          );
        })}
      </ul>
      {!showsAll && entries.length > FIRST_SHOWN && (
        <Button kind="quiet" onClick={() => showAll(true)}>
          Show all {entries.length}
        </Button>
      )}
    </Card>
  );
}
