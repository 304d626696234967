/**
 * What a view asks of the engine: a study, with the view's own settings laid over it.
 * Fields inside `<Scope value={request}>` edit those settings. Elsewhere they edit the open study.
 */

import { createContext } from "preact";
import { useContext, useMemo } from "preact/hooks";
import type { Problem, Study } from "#engine/types";
import { type Changes, isEqual, valueAt, withChanges } from "./path.ts";
import { problems, reviewOf } from "./problems.ts";
import { editStudy, editVersion, study, viewSettings } from "./study.ts";
import { useAnswer } from "./useEngine.ts";

export interface Request {
  /** Null for the open study itself. */
  view: string | null;
  /** What the view's settings are laid over. */
  base: Study;
  study: Study;
  problems: Problem[];
  set(changes: Changes): void;
}

const NONE: Changes = {};
const NO_PROBLEMS: Problem[] = [];

export const Scope = createContext<Request | null>(null);

/**
 * A view's settings after more changes. Each is kept whole, as `sweep.lifetimes` and never as an item of
 * it, so that it still fits when the study changes. One that agrees with the study is dropped.
 */
export function laidOver(base: Study, own: Changes = NONE, changes: Changes): Changes {
  const changed = withChanges(withChanges(base, own), changes);
  const paths = Object.keys({ ...own, ...changes }).map((path) => path.split(".").slice(0, 2).join("."));
  const departing = paths.filter((path) => !isEqual(valueAt(changed, path), valueAt(base, path)));
  return Object.fromEntries(departing.map((path) => [path, valueAt(changed, path)]));
}

export function useRequest(view: string, base: Study = study.value): Request {
  const own = viewSettings.value[view] ?? NONE;
  const asked = useMemo(() => withChanges(base, own), [base, own]);
  const review = useAnswer(asked === study.value ? null : () => reviewOf(asked), [asked]);
  const found = asked === study.value ? problems.value : (review.value ?? NO_PROBLEMS);
  return useMemo(() => {
    const set = (changes: Changes): void =>
      editVersion(({ views }) => ({ views: { ...views, [view]: laidOver(base, views[view], changes) } }));
    return { view, base, study: asked, problems: found, set };
  }, [view, base, asked, found]);
}

function setInStudy(changes: Changes): void {
  editStudy((before) => withChanges(before, changes));
}

/** The request that a field belongs to. */
export function useScope(): Request {
  return (
    useContext(Scope) ?? {
      view: null,
      set: setInStudy,
      // A component is drawn again only for what it reads.
      get base() {
        return study.value;
      },
      get study() {
        return study.value;
      },
      get problems() {
        return problems.value;
      },
    }
  );
}

export function resetView(view: string): void {
  editVersion(({ views }) => ({ views: { ...views, [view]: NONE } }));
}

/** Makes a view's settings the study's own. */
export function keepInStudy(view: string): void {
  editVersion(({ study, views }) => ({
    study: withChanges(study, views[view] ?? NONE),
    views: { ...views, [view]: NONE },
  }));
}
