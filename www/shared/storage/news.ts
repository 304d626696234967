/** What the tabs of one site tell each other. */

import { siteKey } from "./site.ts";

/** A study's runs have changed, or one of them is to stop. */
export interface News {
  study: string;
  stop?: string;
}

let channel: BroadcastChannel | undefined;

export function onNews(hear: (news: News) => void): void {
  channel ??= new BroadcastChannel(siteKey("gridwright"));
  channel.addEventListener("message", ({ data }) => hear(data));
}

export function announce(news: News): void {
  channel?.postMessage(news);
}
