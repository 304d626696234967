/** From an operating case to a planning study: what may be built, at what price, for what demand. */

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ExpansionRule, Study } from "#engine/types";
import { Button, Callout, Card, IconButton, NumberField } from "../../shared/components/index.ts";
import { useWhenSettled } from "../../shared/components/useWhenSettled.ts";
import { navigate } from "../../shared/router.ts";
import { valueAt, withValue } from "../../shared/state/path.ts";
import { editStudy } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";

interface FormProps {
  study: Study;
  rule: ExpansionRule;
  onChange(rule: ExpansionRule): void;
}

function RuleForm({ study: { network }, rule, onChange }: FormProps): JSX.Element {
  const field = (path: string) => ({
    value: valueAt(rule, path) as number | null,
    onChange: (value: number | null) => onChange(withValue(rule, path, value)),
  });
  const unit = network.cost_unit;
  const [from = 0, to = 0] = [network.buses[0]?.id, network.buses.at(-1)?.id];
  const corridors = rule.new_corridors;
  const setCorridors = (new_corridors: typeof corridors): void => onChange({ ...rule, new_corridors });
  return (
    <>
      <div class="pair">
        <NumberField label="Demand growth" unit="%" {...field("demand_growth_percent")} />
        <NumberField label="Capacity growth" unit="%" {...field("capacity_growth_percent")} />
        <NumberField label="Parallel circuits" term="candidate" integer {...field("parallel_circuits")} />
        <NumberField
          label="Missing ratings"
          unit="MVA"
          optional
          placeholder="No limit"
          {...field("default_rating_mva")}
        />
      </div>
      <h3>The price of a circuit</h3>
      <div class="pair">
        <NumberField label="Fixed part" unit={unit} min={0} {...field("fixed_cost")} />
        <NumberField label="Per p.u. of reactance" unit={unit} min={0} {...field("cost_per_pu")} />
        <NumberField label="Per MVA of rating" unit={unit} min={0} {...field("cost_per_mva")} />
      </div>
      {corridors.map((_, index) => (
        <fieldset key={index} class="new-corridor">
          <legend>New corridor {index + 1}</legend>
          <div class="pair">
            <NumberField label="From bus" integer {...field(`new_corridors.${index}.from`)} />
            <NumberField label="To bus" integer {...field(`new_corridors.${index}.to`)} />
            <NumberField
              label="Reactance"
              unit="p.u."
              optional
              placeholder="Typical"
              {...field(`new_corridors.${index}.x_pu`)}
            />
            <NumberField
              label="Rating"
              unit="MVA"
              optional
              placeholder="Typical"
              {...field(`new_corridors.${index}.rating_mva`)}
            />
            <NumberField
              label="Cost"
              unit={unit}
              optional
              placeholder="By the rule"
              {...field(`new_corridors.${index}.cost`)}
            />
          </div>
          <IconButton
            icon="trash"
            label={`Remove new corridor ${index + 1}`}
            onClick={() => setCorridors(corridors.toSpliced(index, 1))}
          />
        </fieldset>
      ))}
      <div class="row">
        <Button
          icon="plus"
          onClick={() => setCorridors([...corridors, { from, to, x_pu: null, rating_mva: null, cost: null }])}
        >
          Offer a new corridor
        </Button>
      </div>
    </>
  );
}

/** The study before any growth. The form shows the growth in all, so that applying it twice changes nothing. */
function ungrown(study: Study): Study {
  const assumptions = study.assumptions.filter(
    (line) => !/^(Demand|Generating capacity) grows by \S+% at every bus\.$/.test(line),
  );
  return { ...study, assumptions, operation: { ...study.operation, demand_scale: 1, capacity_scale: 1 } };
}

function growthOf({ operation }: Study): Partial<ExpansionRule> {
  const percent = (scale: number): number => Number((100 * scale - 100).toFixed(10));
  return {
    demand_growth_percent: percent(operation.demand_scale),
    capacity_growth_percent: percent(operation.capacity_scale),
  };
}

export function Expansion({ study }: { study: Study }): JSX.Element {
  const [chosen, choose] = useState<ExpansionRule>();
  const [base, growth] = useMemo(() => [ungrown(study), growthOf(study)] as const, [study]);
  const offer = useEngine("offer", { study: base, rule: chosen ?? growth });
  const rule = chosen ?? offer.value?.rule;
  const apply = useWhenSettled(offer.pending, () => {
    const prepared = offer.value?.study;
    if (!prepared) return;
    editStudy(() => ({ ...prepared, assumptions: [...new Set(prepared.assumptions)] }));
    navigate("plan");
  });
  const hasCandidates = study.network.corridors.some((corridor) => corridor.max_new > 0);
  return (
    <Card title={hasCandidates ? "Offer more to build" : "Make it a planning study"}>
      <p class="note">
        {hasCandidates
          ? "Corridors that already have an offer keep it."
          : "This case says nothing of what may be built, or at what price. These figures stand in until you have better ones."}
      </p>
      {rule && <RuleForm study={offer.value?.study ?? study} rule={rule} onChange={choose} />}
      {/* Above the summary, which grows as a field is left, so that it stays under the pointer. */}
      <Button
        kind={hasCandidates ? "plain" : "primary"}
        disabled={!offer.pending && !offer.value}
        onClick={apply}
      >
        Apply, and go to the planner
      </Button>
      <div aria-busy={offer.pending}>
        {(offer.error || offer.value?.summary[0]) && (
          <Callout tone={offer.error ? "bad" : "info"}>
            {offer.error ?? offer.value?.summary.map((line) => <p key={line}>{line}</p>)}
          </Callout>
        )}
      </div>
    </Card>
  );
}
