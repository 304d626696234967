import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import CascadeSettings from "../../shared/cascade/CascadeSettings.tsx";
import { type Performance, Theatre, useCascades } from "../../shared/cascade/Theatre.tsx";
import { useRisk } from "../../shared/cascade/useRisk.ts";
import {
  Button,
  Callout,
  Card,
  ChoiceField,
  JobProgress,
  RunButton,
  SelectField,
  Term,
  TextField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { fixed } from "../../shared/format.ts";
import { route, setParams } from "../../shared/router.ts";
import { findPlan } from "../../shared/state/search.ts";
import { setField, study } from "../../shared/state/study.ts";
import { AS_IT_STANDS, planChoices } from "./plans.ts";
import { RiskSection } from "./RiskSection.tsx";

const SUGGESTED_RATING = 1.5;

function headline([first, second]: Performance[]): string {
  if (!first || (first.cascade.steps.length === 0 && !second?.cascade.steps.length))
    return "Click any lines to trip them";
  if (!second) return first.cascade.summary;
  const lost = ({ cascade }: Performance): string => `${fixed(cascade.shed_mw)} MW`;
  return `The same trigger loses ${lost(first)} on the first plan and ${lost(second)} on the second.`;
}

/** What the engine says of the grid before any trigger, with the likeliest remedy. */
function Warnings({ cascade, plan }: Performance): JSX.Element | null {
  if (cascade.warnings.length === 0) return null;
  const needsPlan =
    plan === AS_IT_STANDS.plan && study.value.network.corridors.some(({ max_new }) => max_new > 0);
  const findAndShow = async (): Promise<void> => {
    await findPlan();
    setParams({ plan: "search" });
  };
  return (
    <Callout tone="warning">
      <span>{cascade.warnings.join(" ")}</span>
      {cascade.unrated ? (
        <Button onClick={() => setField("cascade.assumed_rating", SUGGESTED_RATING)}>
          Rate lines at {SUGGESTED_RATING} times their flow
        </Button>
      ) : (
        needsPlan && <RunButton onClick={findAndShow}>Find a plan first</RunButton>
      )}
    </Callout>
  );
}

export default function CascadeView(): JSX.Element {
  const open = study.value;
  const { trip } = open.cascade;
  const choices = planChoices();
  const chosen = (param: string) => choices.find(({ value }) => value === route.value.params.get(param));
  const [main, rival] = [chosen("plan") ?? choices[0] ?? AS_IT_STANDS, chosen("against")];
  const plans = rival ? [main, rival] : [main];

  const replay = useCascades(open, plans, trip);
  // A trigger with a slip in it leaves the last picture standing.
  const shown = useRef<Performance[]>([]);
  shown.current = replay.value ?? shown.current;
  const risk = useRisk(open, main.plan);
  const rivalRisk = useRisk(open, rival?.plan ?? null);
  const worst = risk.value?.cascades[0]?.trip;

  const top = useRef<HTMLDivElement>(null);
  const setTrip = (text: string): void => setField("cascade.trip", text);
  const watch = (text: string): void => {
    setTrip(text);
    top.current?.scrollIntoView({ block: "nearest" });
  };
  const side = (
    <Card title="The cascade">
      <div class="fields">
        <TextField label="Lines to trip" placeholder="Such as 9-12,12-13" value={trip} onChange={setTrip} />
        <SelectField
          label="On"
          options={choices}
          value={main.value}
          onChange={(plan) => setParams({ plan })}
        />
        <SelectField
          label="Side by side with"
          options={[{ value: "", label: "No other plan" }, ...choices]}
          value={rival?.value ?? ""}
          onChange={(against) => setParams({ against: against || null })}
        />
        <ChoiceField
          label="Physics"
          options={[
            { value: "dc", label: "DC", hint: "Overloads and islands." },
            { value: "ac", label: "AC", hint: "Also frequency relays, low voltage and collapse." },
          ]}
          value={open.physics === "ac" ? "ac" : "dc"}
          onChange={(physics) => setField("physics", physics)}
        />
        <CascadeSettings />
      </div>
      <p class="note">
        Models of cascades disagree. Use this one to compare plans, not to predict megawatts.
      </p>
    </Card>
  );
  return (
    <>
      <ViewHeader
        title={headline(shown.current)}
        actions={
          <>
            {trip && <Button onClick={() => setTrip("")}>Restore all lines</Button>}
            {worst && worst !== trip && (
              <Button kind={trip ? "plain" : "primary"} icon="play" onClick={() => watch(worst)}>
                Play the worst cascade
              </Button>
            )}
          </>
        }
      >
        Lost lines push their power onto others, which trip in turn: a <Term name="cascade">cascade</Term>.
      </ViewHeader>
      {replay.error && <Callout tone="bad">{replay.error}</Callout>}
      {shown.current[0] && <Warnings {...shown.current[0]} />}
      {!risk.measure && <JobProgress />}
      <div ref={top} aria-busy={replay.pending}>
        {shown.current.length > 0 && (
          <Theatre study={open} performances={shown.current} trip={trip} onTrip={setTrip} autoplay />
        )}
      </div>
      <Workspace side={side}>
        <RiskSection
          risks={plans.map(({ label }, index) => ({ label, risk: index === 0 ? risk : rivalRisk }))}
          trip={trip}
          onTrip={watch}
        />
      </Workspace>
    </>
  );
}
