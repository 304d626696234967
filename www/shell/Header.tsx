import type { JSX } from "preact";
import { IconButton } from "../shared/components/Button.tsx";
import { Lazy } from "../shared/components/Lazy.tsx";
import { registered } from "../shared/registry.ts";
import { href, navigate } from "../shared/router.ts";
import { KINDS, type Run } from "../shared/runs/record.ts";
import { allRuns, ownRuns } from "../shared/runs/store.ts";
import type { Section, View } from "../shared/slots.ts";
import { desk } from "../shared/state/desk.ts";
import { job } from "../shared/state/job.ts";
import { notifyFailure } from "../shared/state/notices.ts";
import { studyId } from "../shared/state/study.ts";
import { openSaved } from "../shared/storage/restore.ts";
import { listWork } from "../shared/storage/studies.ts";
import { isDark, toggleTheme } from "./theme.ts";

const SECTIONS: Record<Section, string> = {
  plan: "Plan",
  analyse: "Analyse",
  history: "History",
  edit: "Edit",
  learn: "Learn",
  open: "Open",
};

/** A run of another study is reached by opening that study. */
async function goTo(run: Run): Promise<void> {
  const entry = (await listWork()).find(({ study }) => study === run.study);
  if (entry && (await openSaved(entry.id))) navigate(KINDS[run.kind].view);
}

/** The way back to work that goes on out of sight. */
function JobChips({ here }: { here: string | undefined }): JSX.Element {
  const running = job.value;
  const underWay = allRuns.value.filter(({ status }) => status === "running");
  const [first, ...more] = underWay.filter(
    ({ study, kind }) => study === studyId.value && KINDS[kind].view !== here,
  );
  const elsewhere = underWay.find(({ id, study }) => study !== studyId.value && ownRuns.has(id));
  return (
    <>
      {running && (running.view || "plan") !== here && (
        <a class="job-chip" href={href(running.view)}>
          <span class="spinner" />
          {running.title}
        </a>
      )}
      {first && (
        <a class="job-chip" href={href(more.length > 0 ? "history" : KINDS[first.kind].view)}>
          <span class="spinner" />
          <span class="chip-text">
            {more.length > 0 ? `${more.length + 1} runs under way` : KINDS[first.kind].doing}
          </span>
        </a>
      )}
      {elsewhere && (
        <button
          type="button"
          class="job-chip link-button"
          onClick={() => goTo(elsewhere).catch(notifyFailure)}
        >
          <span class="spinner" />
          <span class="chip-text">Running in another study</span>
        </button>
      )}
    </>
  );
}

/** On a narrow screen the open tab may be beyond the edge. Scrolling the row alone leaves the page as it is. */
function reveal(tab: HTMLElement | null): void {
  requestAnimationFrame(() => {
    const row = tab?.parentElement;
    if (row) row.scrollLeft = tab.offsetLeft - row.offsetLeft - (row.clientWidth - tab.offsetWidth) / 2;
  });
}

export function Header({ current }: { current: View | undefined }): JSX.Element {
  const { name, undo, redo } = desk.value;
  const views = registered("views");
  const firsts = Object.entries(SECTIONS).flatMap(([section, title]) => {
    const first = views.find((view) => view.section === section);
    return first ? { ...first, title } : [];
  });
  const tabs = views.filter((view) => view.section === current?.section);
  return (
    <header class="masthead">
      <div class="masthead-row">
        <a class="brand" href={href("start")}>
          <img src="./icon.svg" alt="" width="28" height="28" />
          <span>Gridwright</span>
        </a>
        <nav class="sections" aria-label="Sections">
          {firsts.map(({ path, title, section }) => (
            <a key={path} href={href(path)} aria-current={section === current?.section ? "true" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <div class="tools">
          <IconButton icon="undo" label="Undo" disabled={!undo} onClick={() => undo?.()} />
          <IconButton icon="redo" label="Redo" disabled={!redo} onClick={() => redo?.()} />
          <IconButton
            icon={isDark.value ? "sun" : "moon"}
            label={isDark.value ? "Switch to the light theme" : "Switch to the dark theme"}
            onClick={toggleTheme}
          />
          {registered("tools").map(({ load }, index) => (
            <Lazy key={index} load={load} props={{}} />
          ))}
        </div>
      </div>
      <div class="masthead-row">
        <nav class="tabs" aria-label="Views">
          {tabs.map(({ path, title }) => (
            <a
              key={path}
              ref={path === current?.path ? reveal : null}
              href={href(path)}
              aria-current={path === current?.path ? "page" : undefined}
            >
              {title}
            </a>
          ))}
        </nav>
        <JobChips here={current?.path} />
        <a class="open-study" href={href("start")} title="Open another network or study">
          {name || "Untitled study"}
        </a>
      </div>
    </header>
  );
}
