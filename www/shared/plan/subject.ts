/** Every plan that a study has to hand, and which of them analyses, reports and exports are about. */

import { computed, type ReadonlySignal } from "@preact/signals";
import type { Network, Plan, Study } from "#engine/types";
import { buildsNothing } from "../../../host/format.ts";
import { wholeCost } from "../format.ts";
import { asksTheSame, capsBlackouts, type Difference, differences } from "../runs/differences.ts";
import { type KeptPlan, type Run, titleOf } from "../runs/record.ts";
import { answerTo, dressed } from "../runs/shown.ts";
import { runs } from "../runs/store.ts";
import { withChanges } from "../state/path.ts";
import { NO_PLAN, study, subjectChoice } from "../state/study.ts";

export interface PlanChoice {
  /** `none`, `own`, or a run's id and a plan's key with a dot between. */
  ref: string;
  /** Such as "Frontier 1, plan 3". */
  name: string;
  /** The name, and the cost if that is known. */
  label: string;
  plan: Plan;
  from: { run: Run; kept: KeptPlan } | null;
}

export interface Subject extends PlanChoice {
  /** What the plan is built on, with that plan as its own. */
  study: Study;
  /** From the inputs that the plan was made for, to the open study. */
  differences: Difference[];
  /** Whether `study` is the open one, although that differs from the plan's inputs. */
  onStudy: boolean;
}

export const TODAY: PlanChoice = {
  ref: "none",
  name: "The grid as it stands",
  label: "The grid as it stands",
  plan: NO_PLAN,
  from: null,
};

const plannedFor = new WeakMap<KeptPlan, Study>();

/** The study that a plan was made for. */
export function inputsOf({ run, kept }: { run: Run; kept: KeptPlan }): Study {
  const inputs = plannedFor.get(kept) ?? withChanges(run.inputs, kept.changes ?? {});
  plannedFor.set(kept, inputs);
  return inputs;
}

export function choicesIn(run: Run): PlanChoice[] {
  return run.plans.map((kept) => {
    const name = [titleOf(run), kept.label].filter(Boolean).join(", ");
    const verdict = kept.verdict === "passes" ? "" : `, ${kept.verdict}`;
    const label = `${name}: ${wholeCost(kept.cost.total, inputsOf({ run, kept }))}${verdict}`;
    return { ref: `${run.id}.${kept.key}`, name, label, plan: kept.plan, from: { run, kept } };
  });
}

/** Today's grid, the plan built by hand, then the runs' plans: pinned ones first, then the newest. */
export const planChoices: ReadonlySignal<PlanChoice[]> = computed(() => {
  const { plan } = study.value;
  const name = "Your plan, built by hand";
  const ended = runs.value.filter(({ status }) => status !== "running" && status !== "failed");
  return [
    TODAY,
    ...(buildsNothing(plan) ? [] : [{ ref: "own", name, label: name, plan, from: null }]),
    ...ended.toSorted((a, b) => Number(b.pinned) - Number(a.pinned)).flatMap(choicesIn),
  ];
});

/** The plan of the search that answers the study, or else the newest that a search found for its problem. */
function foundChoice(): PlanChoice | undefined {
  const answer = answerTo("plan", study.value);
  const searches = runs.value.filter(
    ({ kind, status }) => ["plan", "full"].includes(kind) && status !== "failed",
  );
  return [...(answer ? [answer] : []), ...searches.filter(({ status }) => status !== "running")]
    .flatMap(choicesIn)
    .find(
      ({ from }) => from?.kept.verdict === "passes" && asksTheSame(inputsOf(from), study.value, "analysis"),
    );
}

/** Besides a plan's own, an address may hold `search` for the plan found, and `frontier-3` for one of the latest frontier. */
export function choiceOf(ref: string | null | undefined): PlanChoice | undefined {
  if (ref === "search") return foundChoice();
  const point = /^frontier-(\d+)$/.exec(ref ?? "")?.[1];
  const frontier = runs.value.find(({ kind, hasResult }) => kind === "frontier" && hasResult);
  return planChoices.value.find((choice) => choice.ref === (point ? `${frontier?.id}.${point}` : ref));
}

/** A plan on another network. An item whose corridor has moved in the list is found again by its buses. */
export function transplanted(plan: Plan, { corridors }: Network): Plan {
  const moved = <Item extends { from: number; to: number; corridor: number | null }>(items: Item[]): Item[] =>
    items.map((item) => {
      const { from, to } = corridors[item.corridor ?? -1] ?? {};
      return from === item.from && to === item.to ? item : { ...item, corridor: null };
    });
  return {
    ...plan,
    circuits: moved(plan.circuits),
    compensation: moved(plan.compensation),
    limiters: moved(plan.limiters),
  };
}

/** So that an analysis is asked again only when its study has changed. */
const built = new WeakMap<Study, WeakMap<Plan, Study[]>>();

function builtOn(now: Study, { ref, plan, from }: PlanChoice, onInputs: boolean): Study {
  const make = (): Study => {
    // A check would otherwise add reactive sources and limiters to today's grid.
    if (ref === TODAY.ref)
      return { ...now, plan, equipment: { ...now.equipment, reactive: null, limiters: null } };
    if (!from) return now;
    if (!onInputs) return { ...now, plan: transplanted(plan, now.network) };
    const inputs = dressed(inputsOf(from), now);
    // How cascades spread is part of a plan's problem only where it is capped.
    return { ...inputs, plan, cascade: capsBlackouts(inputs) ? inputs.cascade : now.cascade };
  };
  const byPlan = built.get(now) ?? new WeakMap();
  const known: Study[] = byPlan.get(plan) ?? [];
  known[Number(onInputs)] ??= make();
  built.set(now, byPlan.set(plan, known));
  return known[Number(onInputs)] ?? now;
}

/** A run's plan stands on that run's inputs, unless it is asked for `onStudy`. */
export function subjectOf(choice: PlanChoice, onStudy = false): Subject {
  const now = study.value;
  const found = choice.from ? differences(inputsOf(choice.from), now, "analysis") : [];
  const differs = found.length > 0;
  return {
    ...choice,
    study: builtOn(now, choice, differs && !onStudy),
    differences: found,
    onStudy: differs && onStudy,
  };
}

/** The user's choice. Without one: the plan found for the study as it is, else the one built by hand, else none. */
export const subject: ReadonlySignal<Subject> = computed(() => {
  const chosen = choiceOf(subjectChoice.value?.ref);
  return subjectOf(
    chosen ?? foundChoice() ?? choiceOf("own") ?? TODAY,
    chosen && subjectChoice.value?.onStudy,
  );
});
