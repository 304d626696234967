import type { ComponentChildren, JSX } from "preact";
import { operatorSentence } from "../../shared/cascade/operator.ts";
import type { Risk } from "../../shared/cascade/useRisk.ts";
import { Button, Callout, Card, JobProgress, RunButton, Stats, Term } from "../../shared/components/index.ts";
import { fixed, significant } from "../../shared/format.ts";

/** The headline figures of a plan's risk, or the button that measures it. */
export function RiskCard({
  title,
  risk,
  actions,
  explains,
}: {
  title: string;
  risk: Risk;
  actions?: ComponentChildren;
  /** Whether it says what the operator does, where no replay beside it does. */
  explains?: boolean | undefined;
}): JSX.Element {
  const { value, error, pending, measure, job, keep } = risk;
  return (
    <Card
      title={title}
      actions={
        value ? (
          <>
            {keep && (
              <Button kind="quiet" onClick={keep}>
                Keep in the history
              </Button>
            )}
            {actions}
          </>
        ) : (
          measure && (
            <RunButton onClick={measure} running={job}>
              Run every trigger
            </RunButton>
          )
        )
      }
    >
      <JobProgress running={job} />
      {error && <Callout tone="bad">{error}</Callout>}
      <p class="muted" aria-busy={pending}>
        {value?.summary ??
          (pending
            ? "Running every trigger…"
            : "Run a cascade from every trigger to see how large blackouts get.")}
      </p>
      {value && (
        <Stats
          items={[
            { label: <Term name="blackout">Worst blackout</Term>, value: fixed(value.worst_mw), unit: "MW" },
            { label: "Mean blackout", value: fixed(value.mean_mw, 1), unit: "MW" },
            {
              label: `Above ${significant(value.threshold_mw)} MW`,
              value: fixed(value.above_threshold),
              unit: `of ${fixed(value.triggers)} triggers`,
            },
            value.expected && {
              label: <Term name="expected-loss">Expected loss</Term>,
              value: significant(value.expected.mw_per_year, 3),
              unit: `MW a year${value.expected.without_rates ? `, less ${value.expected.without_rates} triggers without rates` : ""}`,
            },
          ]}
        />
      )}
      {value && explains && <p class="note">{operatorSentence(risk.study)}</p>}
    </Card>
  );
}
