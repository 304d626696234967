import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { buildsNothing } from "../../../host/format.ts";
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
  Term,
  TextField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { fixed } from "../../shared/format.ts";
import { PlanField } from "../../shared/plan/SubjectPicker.tsx";
import { choiceOf, inputsOf, transplanted } from "../../shared/plan/subject.ts";
import { useChosenPlan } from "../../shared/plan/useSubject.tsx";
import { route, setParams } from "../../shared/router.ts";
import { asksTheSame } from "../../shared/runs/differences.ts";
import { runningFor } from "../../shared/runs/shown.ts";
import { jobOf, startRun } from "../../shared/runs/start.ts";
import { Scope, useRequest, useScope } from "../../shared/state/request.ts";
import { chooseSubject, study } from "../../shared/state/study.ts";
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
  const { study: asked, set } = useScope();
  if (cascade.warnings.length === 0) return null;
  // Other warnings, such as those on the rules of security, are no reason to build.
  const isStrained = cascade.intact.shed_mw > 0 || Boolean(cascade.intact.frame?.overloaded.length);
  const needsPlan =
    isStrained && buildsNothing(plan) && asked.network.corridors.some(({ max_new }) => max_new > 0);
  const findAndShow = async (): Promise<void> => {
    const run = await startRun("plan", study.peek());
    if (run.plans.length > 0 && route.peek().path === "cascade") chooseSubject(null);
  };
  return (
    <Callout tone="warning">
      <span>{cascade.warnings.join(" ")}</span>
      {cascade.unrated ? (
        <Button onClick={() => set({ "cascade.assumed_rating": SUGGESTED_RATING })}>
          Rate lines at {SUGGESTED_RATING} times their flow
        </Button>
      ) : (
        needsPlan && (
          <RunButton onClick={findAndShow} running={jobOf(runningFor("plan", study.value))}>
            Find a plan first
          </RunButton>
        )
      )}
    </Callout>
  );
}

export default function CascadeView(): JSX.Element {
  const subject = useChosenPlan();
  const request = useRequest("cascade", subject.study);
  const open = request.study;
  const { trip } = open.cascade;
  const against = choiceOf(route.value.params.get("against"));
  const rivalPlan = useMemo(
    () => against && transplanted(against.plan, open.network),
    [against?.plan, open.network],
  );
  const main = { label: subject.label, plan: open.plan };
  const plans = against && rivalPlan ? [main, { label: against.label, plan: rivalPlan }] : [main];
  const isStranger = against?.from && !asksTheSame(inputsOf(against.from), subject.study, "analysis");

  const replay = useCascades(open, plans, trip);
  // A trigger with a slip in it leaves the last picture standing.
  const shown = useRef<Performance[]>([]);
  shown.current = replay.value ?? shown.current;
  const risk = useRisk(open, main.plan, subject.name);
  const rivalRisk = useRisk(open, rivalPlan ?? null, against?.name);
  const worst = risk.value?.cascades[0]?.trip;

  const top = useRef<HTMLDivElement>(null);
  const setTrip = (text: string): void => request.set({ "cascade.trip": text });
  const askedTrip = route.value.params.get("trip");
  useLayoutEffect(() => {
    if (askedTrip === null) return;
    setTrip(askedTrip);
    setParams({ trip: null });
  }, [askedTrip]);
  const watch = (text: string): void => {
    setTrip(text);
    top.current?.scrollIntoView({ block: "nearest" });
  };
  const side = (
    <Card title="The cascade">
      <div class="fields">
        <TextField
          label="Lines to trip"
          placeholder="Such as 9-12,12-13 or unit:3"
          value={trip}
          onChange={setTrip}
        />
        <PlanField
          label="Side by side with"
          none="No other plan"
          value={against?.ref ?? ""}
          onChange={(against) => setParams({ against: against || null })}
        />
        {isStranger && (
          <p class="note">{against.name} was made for other inputs. Here both plans stand on the same.</p>
        )}
        <ChoiceField
          label="Physics"
          options={[
            { value: "dc", label: "DC", hint: "Overloads and islands." },
            { value: "ac", label: "AC", hint: "Also frequency relays, low voltage and collapse." },
          ]}
          value={open.physics === "ac" ? "ac" : "dc"}
          onChange={(physics) => request.set({ physics })}
        />
        <CascadeSettings />
      </div>
      <OwnSettings />
      <p class="note">
        Models of cascades disagree. Use this one to compare plans, not to predict megawatts.
      </p>
    </Card>
  );
  return (
    <Scope value={request}>
      <ViewHeader
        about={request.study}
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
      {subject.picker}
      {replay.error && <Callout tone="bad">{replay.error}</Callout>}
      {shown.current[0] && <Warnings {...shown.current[0]} />}
      <JobProgress running={jobOf(runningFor("plan", study.value))} />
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
    </Scope>
  );
}
