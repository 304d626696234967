import type { JSX } from "preact";
import { differences } from "../runs/differences.ts";
import { keepInStudy, resetView, useScope } from "../state/request.ts";
import { Button } from "./Button.tsx";
import { DifferenceList } from "./DifferenceList.tsx";

/** Where a view's settings depart from the study, and the way to make them the study's. */
export function OwnSettings(): JSX.Element | null {
  const { view, base, study, problems } = useScope();
  const found = differences(base, study, "settings");
  if (!view || found.length === 0) return null;
  return (
    <section class="own-settings stack tight" aria-label="Settings of this view alone">
      <p>Set for this view alone. The study is unchanged.</p>
      <DifferenceList found={found} studies={[base, study]} />
      <div class="row">
        <Button disabled={problems.length > 0} onClick={() => keepInStudy(view)}>
          Keep in the study
        </Button>
        <Button kind="quiet" onClick={() => resetView(view)}>
          Reset
        </Button>
      </div>
    </section>
  );
}
