import type { JSX } from "preact";
import { DayDispatch } from "../../shared/charts/DayDispatch.tsx";
import type { Planned } from "../../shared/state/study.ts";

export default function DayPanel({ study, result: { check } }: Planned): JSX.Element | null {
  return check && <DayDispatch study={study} check={check} />;
}
