import { render } from "preact";
import { messageOf } from "../host/errors.ts";
import { App } from "./app/App.tsx";
import { arrive } from "./app/arrival.ts";
import { startEngine } from "./state/engine.ts";

async function main(root: HTMLElement): Promise<void> {
  await startEngine();
  await arrive();
  root.replaceChildren();
  render(<App />, root);
}

function explainFailure(error: unknown): void {
  const message = `Gridwright could not start. ${messageOf(error)} Reload the page to try again.`;
  document.getElementById("splash-message")?.replaceChildren(message);
}

const root = document.getElementById("app");
if (root && !document.documentElement.hasAttribute("data-unsupported")) main(root).catch(explainFailure);
