import type { JSX } from "preact";
import { IconButton } from "../shared/components/Button.tsx";
import { Lazy } from "../shared/components/Lazy.tsx";
import { registered } from "../shared/registry.ts";
import { href } from "../shared/router.ts";
import type { Section, View } from "../shared/slots.ts";
import { desk } from "../shared/state/desk.ts";
import { job } from "../shared/state/job.ts";
import { isDark, toggleTheme } from "./theme.ts";

const SECTIONS: Record<Section, string> = {
  plan: "Plan",
  analyse: "Analyse",
  edit: "Edit",
  learn: "Learn",
  open: "Open",
};

/** The way back to a job that was started on another view. */
function JobChip({ here }: { here: string | undefined }): JSX.Element | null {
  const running = job.value;
  if (!running || (running.view || "plan") === here) return null;
  return (
    <a class="job-chip" href={href(running.view)}>
      <span class="spinner" />
      {running.title}
    </a>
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
        <JobChip here={current?.path} />
        <a class="open-study" href={href("start")} title="Open another network or study">
          {name || "Untitled study"}
        </a>
      </div>
    </header>
  );
}
