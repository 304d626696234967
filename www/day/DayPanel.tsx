import type { JSX } from "preact";
import type { Planned } from "../state/study.ts";
import { DayDispatch } from "./DayDispatch.tsx";

export default function DayPanel({ study, result: { check } }: Planned): JSX.Element | null {
  return check && <DayDispatch study={study} check={check} />;
}
