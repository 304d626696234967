import type { JSX } from "preact";
import { Button, IconButton } from "../shared/components/Button.tsx";
import { dismiss, notices } from "../shared/state/notices.ts";

export function Notices(): JSX.Element {
  return (
    <section class="notices" aria-label="Notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div
          key={notice.text}
          class={`notice ${notice.tone ?? "info"}`}
          role={notice.tone === "bad" ? "alert" : undefined}
        >
          <p>{notice.text}</p>
          {notice.action && (
            <Button
              onClick={() => {
                dismiss(notice);
                notice.action?.run();
              }}
            >
              {notice.action.label}
            </Button>
          )}
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </section>
  );
}
