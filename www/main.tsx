import { render } from "preact";
import { messageOf } from "../host/errors.ts";
import { startEngine } from "./shared/state/engine.ts";
import { App } from "./shell/App.tsx";
import { arrive } from "./shell/arrival.ts";
import { registerFeatures } from "./shell/features.ts";

async function main(root: HTMLElement): Promise<void> {
  registerFeatures();
  const splash = [...root.children];
  let failed = false;
  const show = async (): Promise<void> => {
    await arrive();
    if (failed) return;
    root.replaceChildren();
    render(<App />, root);
  };
  try {
    await Promise.all([startEngine(), show()]);
  } catch (error) {
    failed = true;
    render(null, root);
    root.replaceChildren(...splash);
    const message = `Gridwright could not start. ${messageOf(error)} Reload the page to try again.`;
    document.getElementById("splash-message")?.replaceChildren(message);
  }
}

const root = document.getElementById("app");
if (root && !document.documentElement.hasAttribute("data-unsupported")) main(root);
