import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { CheckResult, Network, Plan, Snapshot, StateReport, Study } from "#engine/types";
import type { Reason } from "../../../host/jobs/explain.ts";
import { isIntact, NO_LOSS } from "../../../host/security.ts";
import { Button, Callout, SelectField } from "../components/index.ts";
import { Diagram, type DiagramProps } from "../diagram/Diagram.tsx";
import { corridorOf, newCircuits } from "../diagram/model.ts";
import type { Handlers } from "../diagram/types.ts";
import { capitalised, counted } from "../format.ts";
import { Concessions } from "../security/Concessions.tsx";
import { Outages } from "./Outages.tsx";
import { isSameTime, marksOf, nearestState, timeOf } from "./states.ts";
import "./plan.css";

const MOST_VIOLATIONS = 4;

interface Props extends Handlers {
  study: Study;
  /** Without one, the network is drawn unsolved. */
  check: CheckResult | undefined;
  /** A newer plan than the checked one. It is drawn at once, and its flows follow. */
  draft?: Plan | undefined;
  /** Shows what happens without one item, in place of the plan's own states. */
  reason?: Reason | null;
  onLeaveReason?(): void;
  /** Controls for the diagram. */
  children?: ComponentChildren;
}

type Picture = Omit<DiagramProps, "network">;

function pictureOfReason({ item, without, state, violation }: Reason, network: Network, plan: Plan): Picture {
  const marks = marksOf(violation ? [violation] : []);
  const entry = plan[item.kind][item.index];
  const missing = { look: "highlighted", label: "left out" } as const;
  if (entry && "bus" in entry) marks.busMarks = { ...marks.busMarks, [entry.bus]: missing };
  else if (entry)
    marks.corridorMarks = { ...marks.corridorMarks, [corridorOf(network, entry)]: { look: missing.look } };
  const what = item.kind === "circuits" ? "one circuit" : `the ${item.what.toLowerCase()}`;
  const title = `Without ${what} at ${item.where}, ${state?.label ?? "unsolved"}`;
  return {
    title,
    plan: without,
    stage: state?.stage,
    snapshot: state?.snapshot,
    candidates: false,
    ...marks,
  };
}

/** The last flows, on the circuits that now stand. */
function redrafted(snapshot: Snapshot, network: Network, draft: Plan, stage: number): Snapshot {
  const added = newCircuits(network, draft, stage);
  const circuits = network.corridors.map(({ existing, in_service }, index) =>
    in_service ? existing + (added[index] ?? 0) : 0,
  );
  return { ...snapshot, circuits };
}

function TimeChoice({
  check,
  state,
  onChange,
}: {
  check: CheckResult;
  state: StateReport;
  onChange(state: StateReport): void;
}) {
  const times = check.states.filter(isIntact);
  if (times.length < 2) return null;
  const failing = check.states.filter(({ feasible }) => !feasible);
  const options = times.map((time, value) => ({
    value,
    label: capitalised(timeOf(time)) + (failing.some((other) => isSameTime(other, time)) ? ": fails" : ""),
  }));
  return (
    <SelectField
      bare
      label="Stage and period"
      options={options}
      value={times.findIndex((time) => isSameTime(time, state))}
      onChange={(index) =>
        onChange({ ...(times[index] ?? state), outage: state.outage, contingency: state.contingency })
      }
    />
  );
}

/** A checked plan on the diagram, in whichever of its states the user picks. */
export function CheckedPlan({
  study,
  check,
  draft,
  reason,
  onLeaveReason,
  children,
  ...handlers
}: Props): JSX.Element {
  const [wanted, setWanted] = useState<StateReport | null>(null);
  const top = useRef<HTMLDivElement>(null);
  const state = check && nearestState(check, draft && wanted ? { ...wanted, ...NO_LOSS } : wanted);
  const violations = useMemo(() => {
    if (reason) return reason.violation ? [reason.violation] : [];
    return draft
      ? []
      : (check?.violations.filter((found) => found.state === null || check.states[found.state] === state) ??
          []);
  }, [check, state, draft, reason]);

  const { network } = study;
  const editable = handlers.onCorridorClick !== undefined;
  const picture = useMemo((): Picture => {
    if (reason && check) return pictureOfReason(reason, network, check.plan);
    const snapshot =
      draft && state?.snapshot ? redrafted(state.snapshot, network, draft, state.stage) : state?.snapshot;
    const title = state ? `The plan ${state.label}` : "The plan";
    return {
      title,
      plan: draft ?? check?.plan,
      stage: state?.stage,
      snapshot,
      candidates: editable,
      ...marksOf(violations),
    };
  }, [network, check, state, draft, reason, violations, editable]);

  useEffect(() => {
    if (reason) top.current?.scrollIntoView({ block: "nearest" });
  }, [reason]);

  const show = (picked: StateReport): void => {
    setWanted(picked);
    onLeaveReason?.();
  };
  const hidden = violations.length - MOST_VIOLATIONS;
  return (
    <>
      <div ref={top} class="checked-plan">
        <Diagram network={network} voltageRange={study.criteria.voltage_pu} {...picture} {...handlers}>
          {reason && onLeaveReason && <Button onClick={onLeaveReason}>Back to the whole plan</Button>}
          {!reason && check && state && <TimeChoice check={check} state={state} onChange={show} />}
          {children}
        </Diagram>
      </div>
      {check && state && (
        <Outages study={study} check={check} shown={reason ? null : state} time={state} onPick={show} />
      )}
      {state?.feasible && !state.snapshot && (
        <Callout>This state passed. The check is too large to keep the flows of every state.</Callout>
      )}
      {violations.length > 0 && (
        <Callout tone="warning">
          {violations.slice(0, MOST_VIOLATIONS).map(({ message }) => (
            <p key={message}>{message}</p>
          ))}
          {hidden > 0 && <p>And {counted(hidden, "more violation")}.</p>}
        </Callout>
      )}
      {check && <Concessions check={check} />}
    </>
  );
}
