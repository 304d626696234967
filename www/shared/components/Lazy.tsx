import type { ComponentType, JSX } from "preact";
import { useErrorBoundary, useLayoutEffect, useState } from "preact/hooks";
import { messageOf } from "../../../host/errors.ts";
import type { Load } from "../slots.ts";
import { Button } from "./Button.tsx";
import { Callout } from "./Card.tsx";

const loaded = new WeakMap<object, unknown>();

/** A component that is fetched when first shown. If it fails, the rest of the page lives on. */
export function Lazy<Props extends object>({
  load,
  props,
}: {
  load: Load<Props>;
  props: Props;
}): JSX.Element {
  const [, setArrived] = useState<object>();
  const [unreachable, setUnreachable] = useState<unknown>();
  const [crash, retry] = useErrorBoundary((error) => reportError(error));

  useLayoutEffect(() => {
    if (loaded.has(load)) return;
    load().then((module) => {
      loaded.set(load, module.default);
      setArrived(module);
    }, setUnreachable);
  }, [load]);

  if (crash || unreachable) {
    return (
      <Callout tone="bad">
        <p>This part of the page could not be shown: {messageOf(crash ?? unreachable)}</p>
        <Button onClick={crash ? retry : () => location.reload()}>
          {crash ? "Try again" : "Reload the page"}
        </Button>
      </Callout>
    );
  }
  const Loaded = loaded.get(load) as ComponentType<Props> | undefined;
  return Loaded ? <Loaded {...props} /> : <span hidden data-loading />;
}
