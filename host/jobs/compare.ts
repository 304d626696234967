import type { CompareProgress } from "#engine/types";
import { duration } from "../format.ts";

export function describeCompareProgress({ phase, done, total, leftMs }: CompareProgress): string {
  if (phase === "proof") return "Proving the optimum";
  return `Comparing methods: ${done} of ${total} trials${leftMs ? `, about ${duration(leftMs)} left` : ""}`;
}
