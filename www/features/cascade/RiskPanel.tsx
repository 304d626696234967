import type { JSX } from "preact";
import { useRisk } from "../../shared/cascade/useRisk.ts";
import { Button } from "../../shared/components/index.ts";
import { choiceOf } from "../../shared/plan/subject.ts";
import { navigate } from "../../shared/router.ts";
import type { PanelProps } from "../../shared/slots.ts";
import { RiskCard } from "./RiskCard.tsx";
import { Histogram, holds } from "./RiskCharts.tsx";

/** A search's plan facing cascades. */
export default function RiskPanel({ study, result, planRef }: PanelProps): JSX.Element {
  const risk = useRisk(study, result.plan, choiceOf(planRef)?.name);
  const cascades = risk.value?.cascades ?? [];
  const watch = (trip = ""): void => navigate("cascade", { plan: planRef, trip });
  const worst = (
    <Button icon="play" onClick={() => watch(cascades[0]?.trip)}>
      Watch the worst
    </Button>
  );
  return (
    <div class="columns">
      <RiskCard explains title="Facing cascades" risk={risk} actions={cascades.length > 0 && worst} />
      {risk.value && risk.value.worst_mw > 0 && (
        <Histogram
          risk={risk.value}
          onPick={(bin) => watch(cascades.find((row) => holds(bin, row.shed_mw))?.trip)}
        />
      )}
    </div>
  );
}
