/** The ranked contingencies, one of them on the diagram, and all its figures for both grids. */

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ContingencyRow, ContingencyStatus, Network, Study } from "#engine/types";
import { type ContingenciesResult, type ContingencyPair, notesOf } from "../../../host/jobs/contingencies.ts";
import {
  MEASURES,
  type Measure,
  READING,
  reportFile,
  type SheetFormat,
  SIDE_NAMES,
  type Side,
  STATUS_NAMES,
  sidesOf,
} from "../../../host/jobs/contingencyTable.ts";
import { withoutPlan } from "../../../host/jobs/opf.ts";
import {
  Badge,
  Button,
  Callout,
  Card,
  ChoiceField,
  type Column,
  Table,
  type Tone,
} from "../../shared/components/index.ts";
import { written } from "../../shared/components/tableData.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { download } from "../../shared/export/download.ts";
import { capitalised } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { marksOf, placesOf } from "./marks.ts";
import "./contingencies.css";

const TONES: Record<ContingencyStatus, Tone> = {
  secure: "good",
  cured: "info",
  sheds: "warning",
  unsolved: "warning",
  fails: "bad",
};

/** From the least severe to the most. */
const STATUSES = Object.keys(STATUS_NAMES);

function Verdict({ row }: { row: ContingencyRow | null }): JSX.Element {
  return row ? <Badge tone={TONES[row.status]}>{STATUS_NAMES[row.status]}</Badge> : <>–</>;
}

/** Both grids' results, and the figures of the one that is shown. */
function columnsOf(sides: Side[], shown: Side, network: Network): Column<ContingencyPair>[] {
  const { monitored, before, after, redispatch, atRisk } = MEASURES;
  const results = sides.map(
    (side): Column<ContingencyPair> => ({
      label: sides.length > 1 ? SIDE_NAMES[side] : "Result",
      // Text that sorts by severity, and so is not set to the right.
      value: (pair) => `${STATUSES.indexOf(pair[side]?.status ?? "") + 1}`,
      render: (pair) => <Verdict row={pair[side]} />,
    }),
  );
  const figures = [monitored, before, after, redispatch, atRisk].map(
    ({ of, ...heading }: Measure): Column<ContingencyPair> => ({
      ...heading,
      value: (pair) => {
        const row = pair[shown];
        return row && of(row, network);
      },
    }),
  );
  return [
    { label: "Contingency", value: ({ contingency }) => capitalised(contingency) },
    ...results,
    ...figures,
  ];
}

function Details({
  pair,
  sides,
  network,
}: {
  pair: ContingencyPair;
  sides: Side[];
  network: Network;
}): JSX.Element {
  const cell = ({ of }: Measure, side: Side) => {
    const row = pair[side];
    return row && of(row, network);
  };
  const columns: Column<Measure>[] = [
    { label: "Figure", value: ({ label }) => label },
    ...sides.map((side) => ({
      label: SIDE_NAMES[side],
      value(measure: Measure) {
        const value = cell(measure, side);
        const text = capitalised(written(value, measure));
        return typeof value === "number" ? `${text}${measure.unit === "%" ? "%" : ` ${measure.unit}`}` : text;
      },
    })),
  ];
  const title = `With ${pair.contingency} out`;
  return (
    <div class="card">
      <Table
        title={title}
        rows={Object.values<Measure>(MEASURES).filter((measure) => sides.some((side) => cell(measure, side)))}
        columns={columns}
      />
    </div>
  );
}

/** Without a result, the network is drawn alone. */
export function Report({
  study,
  result,
}: {
  study: Study;
  result: ContingenciesResult | undefined;
}): JSX.Element {
  const [wanted, pick] = useState<string>();
  const [wantedSide, setSide] = useState<Side>("planned");
  const sides = result ? sidesOf(result) : [];
  const side = sides.length === 1 ? "today" : wantedSide;
  const pair = result?.rows.find(({ contingency }) => contingency === wanted) ?? result?.rows[0];
  const row = pair?.[side];
  const grid = useMemo(() => (side === "today" ? withoutPlan(study) : study), [study, side]);
  const marks = useMemo(() => row && marksOf(row, grid), [row, grid]);
  const name = side === "today" ? "Today's grid" : "The planned grid";
  const save = (format: SheetFormat) => (): unknown =>
    result &&
    reportFile(pool, study, result, format).then(
      (content) => download(`${study.name} contingencies`, format, content),
      notifyFailure,
    );
  const downloads = (
    <>
      <Button icon="download" onClick={save("csv")}>
        CSV
      </Button>
      <Button icon="download" onClick={save("xlsx")}>
        XLSX
      </Button>
    </>
  );
  return (
    <>
      <Diagram
        title={row ? `${name} with ${row.contingency} out` : result ? name : "The grid"}
        network={study.network}
        plan={grid.plan}
        candidates={false}
        small
        {...marks}
      >
        {sides.length > 1 && (
          <ChoiceField<Side>
            bare
            label="The grid shown"
            options={sides.map((value) => ({ value, label: SIDE_NAMES[value] }))}
            value={side}
            onChange={setSide}
          />
        )}
      </Diagram>
      {result && result.rows.length > 0 && (
        <Card title="Contingencies, the most severe first" actions={downloads}>
          <div class="contingencies">
            <Table
              bare
              title="Contingencies"
              rows={result.rows}
              columns={columnsOf(sides, side, study.network)}
              onPick={({ contingency }) => pick(contingency)}
              isPicked={(own) => own === pair}
              placeOf={(own) => own[side] && placesOf(own[side])}
            />
          </div>
          <p class="note">
            {sides.length > 1 && `The figures are of ${name.toLowerCase()}. `}
            {READING}
          </p>
        </Card>
      )}
      {pair && <Details pair={pair} sides={sides} network={study.network} />}
      {result && notesOf(result).map((note) => <Callout key={note}>{note}</Callout>)}
    </>
  );
}
