import type { JSX } from "preact";
import type { Robustness, Study } from "#engine/types";
import type { Outcome } from "../../shared/runs/record.ts";
import { PathsTest } from "./FreshPaths.tsx";

export default function PathsPage({ study, outcome }: { study: Study; outcome: Outcome }): JSX.Element {
  return <PathsTest study={study} tested={outcome.result as Robustness} />;
}
