import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { UnderHeader, ViewHeader } from "../shared/components/Card.tsx";
import { Lazy } from "../shared/components/Lazy.tsx";
import { registered } from "../shared/registry.ts";
import { href, route } from "../shared/router.ts";
import { desk } from "../shared/state/desk.ts";
import { engineArrived } from "../shared/state/engine.ts";
import { opening } from "../shared/state/study.ts";
import { Assumptions } from "./Assumptions.tsx";
import { Header } from "./Header.tsx";
import { Notices } from "./Notices.tsx";

function undoByKey(event: KeyboardEvent): void {
  const typing =
    event.target instanceof Element && event.target.matches("textarea, input[type=text], input:not([type])");
  const key = event.key.toLowerCase();
  if (typing || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  desk.peek()[key === "y" || event.shiftKey ? "redo" : "undo"]?.();
}

function NotFound(): JSX.Element {
  return (
    <ViewHeader title="There is no such view">
      The link may be cut short, or from another version. <a href={href("start")}>Start from here</a>.
    </ViewHeader>
  );
}

export function App(): JSX.Element {
  const { path, tail } = route.value;
  const view = registered("views").find((candidate) => candidate.path === (path || "plan"));
  const main = useRef<HTMLElement>(null);
  const place = `${view?.path}/${tail}`;
  const lastPlace = useRef(place);
  const title = [view?.title, desk.value.name, "Gridwright"].filter(Boolean).join(" · ");

  useEffect(() => {
    document.title = title;
  }, [title]);
  useEffect(() => {
    addEventListener("keydown", undoByKey);
    return () => removeEventListener("keydown", undoByKey);
  }, []);
  useEffect(() => {
    if (lastPlace.current === place) return;
    lastPlace.current = place;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [place]);

  return (
    <>
      <button type="button" class="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Header current={view} />
      <main ref={main} class="view" tabIndex={-1} data-loading={engineArrived.value ? undefined : ""}>
        {/* A view starts afresh with each study, so that none shows what it knew of the last. */}
        <UnderHeader.Provider value={Assumptions}>
          {view ? <Lazy key={`${view.path} ${opening.value}`} load={view.load} props={{}} /> : <NotFound />}
        </UnderHeader.Provider>
      </main>
      <Notices />
    </>
  );
}
