/** What the rules of security let a plan off, and what they made it pay for. */

import type { JSX } from "preact";
import type { AcceptedViolation, CheckResult, RadialSupply, Study } from "#engine/types";
import { planText } from "../../../host/format.ts";
import { Button, Callout, Table, Term } from "../components/index.ts";
import { money } from "../format.ts";
import type { Place } from "../state/places.ts";
import { NO_PLAN, study as openStudy, setField } from "../state/study.ts";
import { ACCEPTED, AT_RISK } from "./tables.ts";

function placesOf({ bus, corridor }: AcceptedViolation): Place[] {
  return [...(corridor === null ? [] : [{ corridor }]), ...(bus === null ? [] : [{ bus }])];
}

export function Concessions({ check }: { check: CheckResult }): JSX.Element {
  const { load_at_risk, accepted } = check;
  return (
    <>
      {load_at_risk.length > 0 && (
        <div class="card">
          <Table {...AT_RISK} rows={load_at_risk} placeOf={({ buses }) => buses.map((bus) => ({ bus }))} />
          <p class="note">
            The rules let this load go: it is on a lost bus, or is <Term name="radial-loss">radial</Term> in
            today's grid. It counts as no violation. The figures are at the peak.
          </p>
        </div>
      )}
      {accepted.length > 0 && (
        <div class="card">
          <Table {...ACCEPTED} rows={accepted} placeOf={placesOf} />
          <p class="note">
            Today's grid has these <Term name="existing-violation">violations</Term> at today's demand. A plan
            may keep each, and may not make it worse.
          </p>
        </div>
      )}
    </>
  );
}

export function RadialCost({ study, supply }: { study: Study; supply: RadialSupply }): JSX.Element {
  const circuits = planText({ ...NO_PLAN, circuits: supply.circuits }, study.network);
  return (
    <Callout tone="warning">
      <p>
        <strong>
          {supply.is_complete ? "" : "At least "}
          {money(supply.investment, study.network)} of this plan only keeps radial buses connected.
        </strong>{" "}
        Utilities commonly let <Term name="radial-loss">radial load</Term> be lost, and the plan then passes
        without {circuits}.
      </p>
      {openStudy.value.criteria.radial_loss !== "allow" && (
        <Button onClick={() => setField("criteria.radial_loss", "allow")}>Let radial load be lost</Button>
      )}
    </Callout>
  );
}
