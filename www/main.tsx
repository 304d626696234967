import { render } from "preact";
import { messageOf } from "../host/errors.ts";
import { App } from "./app/App.tsx";
import { arrive } from "./app/arrival.ts";
import { startEngine } from "./state/engine.ts";

async function main(root: HTMLElement): Promise<void> {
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
