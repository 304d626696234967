import type { JSX } from "preact";
import { DifferenceList } from "../components/DifferenceList.tsx";
import { Callout, CheckField, SelectField } from "../components/index.ts";
import { chooseSubject, study } from "../state/study.ts";
import { inputsOf, planChoices, type Subject } from "./subject.ts";

interface FieldProps {
  label: string;
  /** A plan's `ref`. */
  value: string;
  onChange(ref: string): void;
  /** The label of an option for no plan at all, whose value is empty. */
  none?: string;
}

/** Any of the study's plans. */
export function PlanField({ none, ...field }: FieldProps): JSX.Element {
  const options = planChoices.value.map(({ ref, label }) => ({ value: ref, label }));
  return <SelectField {...field} options={none ? [{ value: "", label: none }, ...options] : options} />;
}

/** Says which plan a view shows, and whether on the open study or on the inputs that it was made for. */
export function SubjectPicker({ subject }: { subject: Subject }): JSX.Element {
  const { ref, name, from, differences, onStudy } = subject;
  return (
    <div class="subject">
      <PlanField label="Plan shown" value={ref} onChange={(ref) => chooseSubject({ ref })} />
      {from && differences.length > 0 && (
        <Callout tone="warning">
          <div class="stack tight">
            <p>
              <strong>{name} was made for other inputs</strong>, and is shown on{" "}
              {onStudy ? "the study as it is now" : "those"}. From them to the study:
            </p>
            <DifferenceList found={differences} studies={[inputsOf(from), study.value]} />
            <CheckField
              label="Build it on the study as it is now"
              value={onStudy}
              onChange={(onStudy) => chooseSubject({ ref, onStudy })}
            />
          </div>
        </Callout>
      )}
    </div>
  );
}
