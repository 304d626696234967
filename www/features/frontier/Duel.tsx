import type { JSX } from "preact";
import { Theatre, useCascades } from "../../shared/cascade/Theatre.tsx";
import { useRisk } from "../../shared/cascade/useRisk.ts";
import { Callout } from "../../shared/components/index.ts";
import { wholeCost } from "../../shared/format.ts";
import type { Traced } from "./traced.ts";

/** The worst cascade of the frontier's first plan, on that plan and on the one picked. */
export function Duel({ study, result, picked }: Traced & { picked: number }): JSX.Element {
  const plans = [...new Set([0, picked])].flatMap((index) => {
    const point = result.points[index];
    return point
      ? [{ label: `Plan ${index + 1}, ${wholeCost(point.cost.total, study)}`, plan: point.plan }]
      : [];
  });
  const risk = useRisk(study, plans[0]?.plan ?? null);
  const trip = risk.pending ? null : (risk.value?.cascades[0]?.trip ?? "");
  const { value, error, pending } = useCascades(study, plans, trip);
  return (
    <div class="stack" aria-busy={pending || risk.pending}>
      {error && <Callout tone="bad">{error}</Callout>}
      {value && trip && (
        <p class="muted">
          The worst trigger for the cheapest plan is {trip}.{" "}
          {value.length > 1 && "Play it on both plans to see what the money buys."}
        </p>
      )}
      {value && <Theatre study={study} performances={value} trip={trip ?? ""} autoplay={false} />}
    </div>
  );
}
