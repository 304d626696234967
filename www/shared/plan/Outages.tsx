import type { JSX } from "preact";
import type { CheckResult, StateReport, Study } from "#engine/types";
import { isIntact, lossName } from "../../../host/security.ts";
import { FigureFrame, Icon, type TableData, tableOf } from "../components/index.ts";
import { capitalised, fixed, percent, sum } from "../format.ts";
import { placesIn } from "../state/places.ts";
import { isSameTime } from "./states.ts";

/** Of more outages than this, the hardest are shown and the table has the rest. */
const MOST_SHOWN = 80;
/** A longer name gets a button of twice the width. */
const SHORT_NAME = 13;

interface Props {
  study: Study;
  check: CheckResult;
  /** The outages are those of this state's stage and period. */
  time: StateReport;
  shown: StateReport | null;
  onPick(state: StateReport): void;
}

function tableOfStates({ states, violations }: CheckResult): TableData {
  const messages = states.map((): string[] => []);
  for (const { state, message } of violations) if (state !== null) messages[state]?.push(message);
  return tableOf(
    "States",
    states.map((state, index) => ({ ...state, messages: messages[index] ?? [] })),
    [
      { label: "State", value: ({ label }) => capitalised(label) },
      { label: "Highest loading", unit: "%", decimals: 0, value: (state) => state.max_loading * 100 },
      {
        label: "Unserved",
        unit: "MW",
        decimals: 1,
        value: ({ snapshot }) => snapshot && sum(snapshot.shed_mw),
      },
      { label: "Verdict", value: (state) => (state.feasible ? "Passes" : state.messages.join(" ")) },
    ],
    ({ label, messages }) => placesIn([label, ...messages].join(" ")),
  );
}

function hardestFirst(a: StateReport, b: StateReport): number {
  const intactFirst = Number(isIntact(b)) - Number(isIntact(a));
  return intactFirst || Number(a.feasible) - Number(b.feasible) || b.max_loading - a.max_loading;
}

/** One button for each outage, which puts the diagram in that state. */
export function Outages({ study, check, time, shown, onPick }: Props): JSX.Element | null {
  const states = check.states.filter((state) => isSameTime(state, time));
  const outages = states.filter((state) => !isIntact(state));
  if (outages.length === 0) return null;
  const listed = states.length > MOST_SHOWN ? states.toSorted(hardestFirst).slice(0, MOST_SHOWN) : states;
  const { emergency_rating, rules } = study.criteria;
  const hasEmergencyRating = emergency_rating === null ? rules === "utility" : emergency_rating !== 100;
  const passed = outages.filter(({ feasible }) => feasible).length;

  const nameOf = (state: StateReport): string => capitalised(lossName(state, study.network)) || "Intact";
  const letters = Math.max(
    ...listed.map((state) => nameOf(state).length).filter((own) => own <= SHORT_NAME),
    0,
  );

  const chip = (state: StateReport, key: number): JSX.Element => {
    const name = nameOf(state);
    return (
      <button
        key={key}
        type="button"
        class={`outage${state.feasible ? "" : " failed"}${name.length > SHORT_NAME ? " wide" : ""}`}
        title={name}
        aria-pressed={state === shown}
        onClick={() => onPick(state)}
      >
        <Icon name={state.feasible ? "check" : "warning"} />
        <strong>{name}</strong> <small>{state.feasible ? percent(state.max_loading) : "fails"}</small>
      </button>
    );
  };
  return (
    <FigureFrame
      title={`Outages: ${fixed(passed)} of ${fixed(outages.length)} survived`}
      tables={() => [tableOfStates(check)]}
    >
      <div class="outages" style={{ "--letters": letters }}>
        {listed.map(chip)}
      </div>
      <p class="note">
        Choose one to see the grid in that state. The figure is the highest loading
        {hasEmergencyRating && ", over the emergency rating after an outage"}.
        {listed.length < states.length && " These are the hardest; the table has them all."}
      </p>
    </FigureFrame>
  );
}
