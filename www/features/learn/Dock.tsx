/** On a phone the offers and the live check are screens away from the diagram. This keeps both under the thumb. */

import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Grade } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { IconButton, SelectField, Stepper } from "../../shared/components/index.ts";
import { newCircuits } from "../../shared/diagram/model.ts";
import { money, wholeCost } from "../../shared/format.ts";
import { stepCircuit } from "../../shared/hand/edits.ts";
import { type Editing, type Site, sitesOf } from "../../shared/hand/Offers.tsx";
import { desk } from "../../shared/state/desk.ts";

const narrow = matchMedia("(max-width: 760px)");
export const isPhone = signal(narrow.matches);
narrow.addEventListener("change", () => {
  isPhone.value = narrow.matches;
});

type Offer = Pick<Site, "name" | "count" | "most" | "step">;

function offersOf(editing: Editing): Offer[] {
  const { network } = editing.study;
  const added = newCircuits(network, editing.plan);
  const circuits = network.corridors.flatMap(({ max_new, in_service, cost }, index): Offer[] => {
    const name = `${corridorName(network, index)}, ${money(cost, network)} each`;
    const step = (step: 1 | -1) => stepCircuit(editing.plan, network, index, step, 0);
    return in_service && max_new > 0 ? [{ name, count: added[index] ?? 0, most: max_new, step }] : [];
  });
  return [...sitesOf({ ...editing, stage: 0 }), ...circuits];
}

interface Props extends Editing {
  grade: Grade | undefined;
  /** The verdict. */
  children: ComponentChildren;
}

export function Dock({ grade, children, ...editing }: Props): JSX.Element {
  const { study, plan, onChange } = editing;
  const offers = useMemo(() => offersOf(editing), [study, plan]);
  const [chosen, choose] = useState(0);
  const before = useRef(offers);
  // It follows the last change, so that a tap on the wrong corridor is seen, and taken back here.
  useLayoutEffect(() => {
    const changed = offers.findIndex(({ count }, index) => count !== before.current[index]?.count);
    if (changed >= 0) choose(changed);
    before.current = offers;
  }, [offers]);
  const [offer, { undo }] = [offers[chosen], desk.value];
  return (
    <section class="dock" aria-label="Quick controls">
      <div class="row">
        {children}
        <strong>{grade && wholeCost(grade.check.cost.total, study)}</strong>
        <IconButton icon="undo" label="Take back the last step" disabled={!undo} onClick={() => undo?.()} />
      </div>
      {/* With stages, a step needs its stage too, which is chosen above the diagram. */}
      {offer && study.operation.stages.length < 2 && (
        <div class="row">
          <SelectField
            bare
            label="Where to build"
            options={offers.map(({ name }, value) => ({ value, label: name }))}
            value={chosen}
            onChange={choose}
          />
          <Stepper
            noun="unit or circuit there"
            value={offer.count}
            max={offer.most}
            onChange={(count) => onChange(offer.step(count > offer.count ? 1 : -1))}
          />
        </div>
      )}
    </section>
  );
}
