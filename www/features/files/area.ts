import { droppedFiles } from "../../shared/droppedFiles.ts";
import { followRuns } from "../../shared/runs/recover.ts";
import type { Area } from "../../shared/slots.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { isOpen } from "../../shared/state/study.ts";
import { startAutosave } from "../../shared/storage/autosave.ts";
import { restore } from "../../shared/storage/restore.ts";
import { hasLink, openFiles, openLink } from "./opening.ts";

function carriesFiles(event: DragEvent): boolean {
  return event.dataTransfer?.types.includes("Files") ?? false;
}

/** Left to itself, the browser would leave the page to show a dropped file. */
function acceptDrops(): void {
  addEventListener("dragover", (event) => {
    if (carriesFiles(event)) event.preventDefault();
  });
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then(openFiles, notifyFailure);
  });
}

export default {
  views: [
    { path: "open", title: "My grid", section: "open", order: 20, load: () => import("./OpenView.tsx") },
    {
      path: "save",
      title: "Save and share",
      section: "open",
      order: 30,
      load: () => import("./SaveView.tsx"),
    },
  ],
  tools: [{ order: 10, load: () => import("./SaveMenu.tsx") }],
  async start() {
    startAutosave();
    followRuns();
    acceptDrops();
    addEventListener("hashchange", () => hasLink() && openLink());
    if (hasLink()) await openLink();
    if (!isOpen.peek()) await restore();
  },
} satisfies Area;
