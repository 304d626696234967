import type { JSX } from "preact";
import { Menu } from "../../shared/components/Button.tsx";
import { saveReport, saveStudy, saveWithPlan } from "../../shared/export/study.ts";
import { subject, TODAY } from "../../shared/plan/subject.ts";
import { navigate } from "../../shared/router.ts";
import { ownWork } from "../../shared/state/desk.ts";
import { notifyFailure } from "../../shared/state/notices.ts";

export default function SaveMenu(): JSX.Element | null {
  // These save the open study, which is not what such a view shows.
  if (ownWork.value) return null;
  const { ref, name } = subject.value;
  const isPlan = ref !== TODAY.ref;
  const items = [
    { label: "Save the study", run: () => saveStudy().catch(notifyFailure) },
    ...(isPlan ? [{ label: `Save it with: ${name}`, run: () => saveWithPlan().catch(notifyFailure) }] : []),
    { label: `Printable report: ${name}`, run: () => saveReport().catch(notifyFailure) },
    { label: "Share by link, or export…", run: () => navigate("save") },
  ];
  return <Menu label="Save, share or export" icon="download" items={items} />;
}
