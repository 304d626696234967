import { signal } from "@preact/signals";
import { messageOf } from "../../../host/errors.ts";

const SHOWN_MS = 6000;

export interface Notice {
  text: string;
  tone?: "info" | "good" | "bad";
  action?: { label: string; run(): void };
}

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

/** Shows a short message. One that is bad or has an action stays until it is dismissed. */
export function notify(text: string, options: Omit<Notice, "text"> = {}): Notice {
  const notice = { text, ...options };
  notices.value = [...notices.peek().filter((other) => other.text !== text), notice];
  if (notice.tone !== "bad" && !notice.action) setTimeout(() => dismiss(notice), SHOWN_MS);
  return notice;
}

export function notifyFailure(error: unknown): void {
  notify(messageOf(error), { tone: "bad" });
}
