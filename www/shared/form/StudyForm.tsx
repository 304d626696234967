import type { JSX } from "preact";
import { BuildStep } from "./BuildStep.tsx";
import { MethodStep } from "./MethodStep.tsx";
import { NetworkStep } from "./NetworkStep.tsx";
import { SurviveStep } from "./SurviveStep.tsx";
import "./form.css";

/** The open study's settings, top to bottom. */
export function StudyForm(): JSX.Element {
  return (
    <section class="card study-form" aria-label="The study">
      <NetworkStep />
      <BuildStep />
      <SurviveStep />
      <MethodStep />
    </section>
  );
}
