import type { ComponentChildren, JSX } from "preact";
import type { CheckResult, Study } from "#engine/types";
import { Downloads } from "../components/Downloads.tsx";
import { Card, type TableData } from "../components/index.ts";
import { DataTable } from "../components/Table.tsx";
import { costBasis, costsByKind, costsByStage } from "./costs.ts";

export function TableCard({
  data,
  children,
}: {
  data: TableData;
  children?: ComponentChildren;
}): JSX.Element | null {
  if (data.rows.length === 0) return null;
  return (
    <Card title={data.title} actions={<Downloads title={data.title} tables={() => [data]} />}>
      <DataTable data={data} />
      {children && <p class="note">{children}</p>}
    </Card>
  );
}

/** A checked plan's cost by kind and by stage. `children` stand beside the first. */
export function CostCards({
  study,
  check,
  children,
}: {
  study: Study;
  check: CheckResult;
  children?: ComponentChildren;
}): JSX.Element {
  const stages = <TableCard data={costsByStage(study, check)} />;
  return (
    <>
      <div class="columns">
        <TableCard data={costsByKind(study, check.cost)}>{costBasis(study)}</TableCard>
        {children ?? stages}
      </div>
      {children && stages}
    </>
  );
}
