/** The fields that say what a plan must survive, and under which rules. They edit their scope's study. */

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Criteria, ElementKind, RadialLoss, RulesPreset, Security } from "#engine/types";
import { hasOwnRules, LEFT_TO_PRESET, securityLevel } from "../../../host/security.ts";
import { CheckField, ChoiceField, Fold, NumberField, type Option, SelectField } from "../components/index.ts";
import { counted } from "../format.ts";
import { href } from "../router.ts";
import { pool } from "../state/engine.ts";
import { notifyFailure } from "../state/notices.ts";
import { type Changes, isEqual } from "../state/path.ts";
import { useScope } from "../state/request.ts";
import { useEngine } from "../state/useEngine.ts";
import "./security.css";

type PresetKey = keyof typeof LEFT_TO_PRESET;

const PRESET_KEYS = Object.keys(LEFT_TO_PRESET) as PresetKey[];
const FOLDED = [...PRESET_KEYS, "contingency_list", "accept_existing"] as const;

/** The keys of `criteria` that these fields edit. */
export const SECURITY_KEYS: string[] = ["security", "rules", ...FOLDED];

const PRESETS: Option<RulesPreset>[] = [
  { value: "textbook", label: "Textbook" },
  {
    value: "utility",
    label: "Utility",
    hint: "Units and links fail too, emergency limits apply, units move little, and radial load may be lost. A starting point, which meets no particular standard.",
  },
];

const LEVELS: Option<Security>[] = [
  { value: "none", label: "No outage", hint: "Only the intact grid must work." },
  { value: "circuit", label: "N-1", hint: "Any one circuit may be lost, new ones included." },
  { value: "corridor", label: "Corridor", hint: "All circuits between any two buses may be lost at once." },
];

const KINDS: [ElementKind, string][] = [
  ["units", "Each unit"],
  ["stores", "Each store"],
  ["links", "Each DC link"],
  ["buses", "Each bus"],
];

const RATINGS: Option<"normal" | "B" | "C" | "percent">[] = [
  { value: "normal", label: "The normal rating" },
  { value: "B", label: "The file's rating B" },
  { value: "C", label: "The file's rating C" },
  { value: "percent", label: "A percentage of the normal one" },
];

const RADIAL: Option<RadialLoss>[] = [
  { value: "forbid", label: "Must be served", hint: "A plan may pay to give a radial bus a second feed." },
  { value: "allow", label: "May be lost", hint: "The result lists the load at risk." },
];

const USUAL_PERCENT = 110;
const USUAL_VOLTAGES = [0.9, 1.1];

function changesTo(values: Partial<Criteria>, keys: string[] = Object.keys(values)): Changes {
  return Object.fromEntries(keys.map((key) => [`criteria.${key}`, values[key as keyof Criteria]]));
}

/** The level of security as a field's value. A utility's preset has no level of none, so that writes the preset out. */
export function useSecurityLevel(): { path: string; value: Security; onChange(level: Security): void } {
  const { study, set } = useScope();
  const { criteria } = study;
  const onChange = (security: Security): void => {
    if (security !== "none" || criteria.rules !== "utility") set(changesTo({ security }));
    else
      pool
        .call("rules_in_force", { criteria }, { urgent: true })
        .then((inForce) => set(changesTo({ ...inForce, security }, SECURITY_KEYS)), notifyFailure);
  };
  return { path: "criteria.security", value: securityLevel(criteria), onChange };
}

export function SecurityField(): JSX.Element {
  const { contingencies, contingency_list } = useScope().study.criteria;
  const hasOthers = Boolean(contingencies?.length) || contingency_list.length > 0;
  const options = LEVELS.map((level) =>
    level.value === "none" && hasOthers
      ? { ...level, hint: "Only the study's other contingencies apply." }
      : level,
  );
  return <ChoiceField label="Outages" term="n-1" options={options} {...useSecurityLevel()} />;
}

/** A key shows what the preset gives until it is set, and is left to the preset again when it agrees with it. */
function Rules({ preset }: { preset: Criteria }): JSX.Element {
  const { study, set, view } = useScope();
  const { criteria, network } = study;
  const shown = <Key extends PresetKey>(key: Key): Criteria[Key] => criteria[key] ?? preset[key];
  const change = (key: PresetKey, value: unknown): void =>
    set({ [`criteria.${key}`]: isEqual(value, preset[key]) ? null : value });

  const kinds = shown("contingencies") ?? [];
  const toggle = (kind: ElementKind, on: boolean): void =>
    change(
      "contingencies",
      KINDS.map(([own]) => own).filter((own) => (own === kind ? on : kinds.includes(own))),
    );
  const rating = shown("emergency_rating") ?? 100;
  const ratingKind = typeof rating === "string" ? rating : rating === 100 ? "normal" : "percent";
  const lacksRating = (set: "B" | "C"): boolean =>
    network.corridors.every((own) => (set === "B" ? own.rating_b_mva : own.rating_c_mva) == null);
  const voltages = shown("emergency_voltage");
  const named = criteria.contingency_list.length;
  return (
    <>
      <fieldset class="lost-kinds">
        <legend>Also lose, one at a time</legend>
        {KINDS.map(([kind, label]) => {
          const isImplied = kind === "stores" && kinds.includes("units");
          return (
            <CheckField
              key={kind}
              label={label}
              value={isImplied || kinds.includes(kind)}
              disabled={isImplied}
              onChange={(on) => toggle(kind, on)}
            />
          );
        })}
      </fieldset>
      <p class="note">
        {named > 0 ? counted(named, "named contingency", "named contingencies") : "No named contingency"},
        such as two circuits on one tower.{" "}
        <a href={href("contingency-list")}>Edit the {view ? "study's " : ""}list</a>
      </p>
      <SelectField
        label="Rating after a contingency"
        term="emergency-rating"
        path={ratingKind === "percent" ? undefined : "criteria.emergency_rating"}
        options={RATINGS}
        value={ratingKind}
        onChange={(kind) =>
          change("emergency_rating", kind === "normal" ? 100 : kind === "percent" ? USUAL_PERCENT : kind)
        }
        hint={
          typeof rating === "string" &&
          lacksRating(rating) &&
          `This network gives no rating ${rating}, so the normal one applies.`
        }
      />
      {ratingKind === "percent" && (
        <NumberField label="Emergency rating" unit="%" path="criteria.emergency_rating" />
      )}
      <CheckField
        label="One voltage range after a contingency"
        path={voltages ? "criteria.emergency_voltage" : undefined}
        value={voltages !== null}
        disabled={preset.emergency_voltage !== null}
        onChange={(on) => change("emergency_voltage", on ? USUAL_VOLTAGES : null)}
        hint={voltages !== null && study.physics !== "ac" && "It applies under AC physics."}
      />
      {voltages && (
        <div class="pair">
          {["Lowest in an emergency", "Highest in an emergency"].map((label, end) => (
            <NumberField
              key={label}
              label={label}
              unit="p.u."
              value={voltages[end] ?? null}
              onChange={(value) => change("emergency_voltage", voltages.with(end, value ?? 0))}
            />
          ))}
        </div>
      )}
      <NumberField
        label="Redispatch"
        term="redispatch"
        unit="% of capacity"
        optional
        placeholder={preset.redispatch === null ? "No limit" : `${preset.redispatch}, by the preset`}
        path="criteria.redispatch"
        hint="How far each unit may move after a contingency. 0 is preventive, and 100 is any distance."
      />
      <ChoiceField<RadialLoss>
        label="Load that an outage cuts off"
        term="radial-loss"
        path="criteria.radial_loss"
        options={RADIAL}
        value={shown("radial_loss") ?? "forbid"}
        onChange={(rule) => change("radial_loss", rule)}
      />
      <CheckField
        label="Accept what today's grid already breaks"
        term="existing-violation"
        path="criteria.accept_existing"
      />
    </>
  );
}

function PresetRules(): JSX.Element | null {
  const { criteria } = useScope().study;
  const bare = useMemo(() => ({ ...criteria, ...LEFT_TO_PRESET, contingency_list: [] }), [criteria.rules]);
  const { value, pending } = useEngine("rules_in_force", { criteria: bare });
  return (
    <div class="fields" aria-busy={pending}>
      {value && <Rules preset={value} />}
    </div>
  );
}

export function SecurityFields(): JSX.Element {
  const { study, set } = useScope();
  const { criteria } = study;
  const own = FOLDED.filter((key) =>
    key === "contingency_list" ? criteria[key].length > 0 : (criteria[key] ?? false) !== false,
  );
  // As on the command line, a preset replaces the rules that were set before it.
  const choose = (rules: RulesPreset): void =>
    set(changesTo({ rules, security: securityLevel({ ...criteria, rules }), ...LEFT_TO_PRESET }));
  const unchanged = hasOwnRules(criteria) ? "as the preset" : "none";
  return (
    <>
      <ChoiceField<RulesPreset>
        label="Rules"
        term="security-rules"
        path="criteria.rules"
        options={PRESETS}
        onChange={choose}
      />
      <SecurityField />
      <Fold
        title="Further rules"
        note={own.length > 0 ? `${own.length} set` : unchanged}
        paths={FOLDED.map((key) => `criteria.${key}`)}
      >
        <PresetRules />
      </Fold>
    </>
  );
}
