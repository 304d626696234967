import type { JSX } from "preact";
import { navigate } from "../app/router.ts";
import { Menu } from "../components/Button.tsx";
import { saveReport, saveStudy } from "../export/study.ts";
import { ownWork } from "../state/desk.ts";
import { notifyFailure } from "../state/notices.ts";

export default function SaveMenu(): JSX.Element | null {
  // These save the open study, which is not what such a view shows.
  if (ownWork.value) return null;
  const items = [
    { label: "Save the study", run: () => saveStudy().catch(notifyFailure) },
    { label: "Printable report", run: () => saveReport().catch(notifyFailure) },
    { label: "Share by link, or export…", run: () => navigate("save") },
  ];
  return <Menu label="Save, share or export" icon="download" items={items} />;
}
