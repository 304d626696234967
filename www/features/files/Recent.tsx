import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Badge, Button, Card, IconButton } from "../../shared/components/index.ts";
import { counted } from "../../shared/format.ts";
import { viewFor } from "../../shared/registry.ts";
import { navigate } from "../../shared/router.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { openEntry, savesDone } from "../../shared/storage/autosave.ts";
import { deleteWork, type Entry, listWork, loadWork, saveWork } from "../../shared/storage/database.ts";
import { openSaved } from "../../shared/storage/restore.ts";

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
    const saved = await loadWork(entry.id);
    await deleteWork(entry.id);
    refresh();
    const run = (): unknown =>
      saved && saveWork(saved.work, entry.summary, null).then(refresh, notifyFailure);
    notify(`"${entry.name}" was deleted.`, { action: { label: "Bring it back", run } });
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
          const when = new Date(entry.savedAt).toLocaleString("en", {
            dateStyle: "medium",
            timeStyle: "short",
          });
          return (
            <li key={entry.id}>
              <button type="button" onClick={() => reopen(entry).catch(notifyFailure)}>
                <strong>{name}</strong> {entry.id === openEntry()?.id && <Badge>Open now</Badge>}
                <span class="note">
                  {counted(entry.buses, "bus", "buses")} · {when}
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
