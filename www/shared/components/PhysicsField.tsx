import type { JSX } from "preact";
import type { Physics } from "#engine/types";
import { useScope } from "../state/request.ts";
import { ChoiceField, type Option } from "./PickedFields.tsx";

const PHYSICS: Option<Physics>[] = [
  { value: "ac", label: "AC" },
  { value: "dc", label: "DC" },
  { value: "dc-losses", label: "DC with losses" },
];

/** The physics of a view's request. */
export function PhysicsField(): JSX.Element {
  const { physics } = useScope().study;
  return (
    <ChoiceField label="Physics" term={physics === "ac" ? "ac" : "dc"} options={PHYSICS} path="physics" />
  );
}
