import type { JSX } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import { type PlanRow, planRows } from "../../../host/format.ts";
import {
  type Column,
  Figure,
  type Plot,
  SliderField,
  seriesColour,
  tableOf,
} from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { counted, fixed } from "../../shared/format.ts";
import { peakOf } from "../../shared/plan/useSubject.tsx";
import { placesIn } from "../../shared/state/places.ts";
import { NO_PLAN, type Planned } from "../../shared/state/study.ts";

const TITLE = "What is built when";
const ROW_HEIGHT = 22;
const LETTER_WIDTH = 6.5;

interface Project extends PlanRow {
  name: string;
  year: number;
}

const COLUMNS: Column<Project>[] = [
  { label: "Year", value: (project) => project.year, render: (project) => project.year },
  { label: "Build", value: (project) => project.what },
  { label: "Where", value: (project) => project.where },
  { label: "Size", value: (project) => project.size },
];

function nameOf({ what, where, size }: PlanRow): string {
  return what === "Circuits" ? `${counted(Number(size), "circuit")} on ${where}` : `${what}, ${where}`;
}

/** A staged plan through the years: each project from its start, and the grid in the year picked. */
export default function Timeline({ study, result }: Planned): JSX.Element {
  const { stages } = study.operation;
  const first = stages[0]?.year ?? 0;
  const end = Math.max(...stages.map((stage) => stage.year + stage.years));
  const last = Math.max(end - 1, stages.at(-1)?.year ?? 0);
  const step = stages.every((stage) => Number.isInteger(stage.year - first)) ? 1 : 0.1;
  const [picked, setYear] = useState(first);
  const year = Math.min(Math.max(picked, first), last);
  const stage = stages.findLastIndex((stage) => stage.year <= year);

  const projects = useMemo(() => {
    const describe = (row: PlanRow): Project => ({
      ...row,
      name: nameOf(row),
      year: stages[row.stage]?.year ?? first,
    });
    return planRows(result.plan ?? NO_PLAN, study.network).map(describe);
  }, [result, study, stages, first]);
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const fill = (project: Project): string =>
        project.year <= year ? seriesColour(0) : "var(--line-idle)";
      return {
        marginLeft: Math.min(
          LETTER_WIDTH * (2 + Math.max(0, ...projects.map(({ name }) => name.length))),
          width / 2,
        ),
        marginTop: 8,
        x: {
          label: "Year",
          domain: [first, end],
          ticks: [...stages.map((stage) => stage.year), end],
          tickFormat: String,
          grid: true,
        },
        y: {
          type: "band" as const,
          label: null,
          tickSize: 0,
          padding: 0.35,
          tickFormat: (row: number) => projects[row]?.name ?? "",
        },
        marks: [
          Plot.barX(projects, { y: (_, row) => row, x1: "year", x2: () => end, fill, r: 3 }),
          Plot.ruleX([year], { strokeWidth: 2 }),
        ],
      };
    },
    [projects, stages, first, end, year],
  );
  const shown = `${fixed(year, step < 1 ? 1 : 0).replace(",", "")}, stage ${stage + 1} of ${stages.length}`;
  return (
    <div class="stack">
      <Figure
        title={TITLE}
        plot={plot}
        height={56 + ROW_HEIGHT * Math.max(projects.length, 1)}
        table={() => tableOf(TITLE, projects, COLUMNS, ({ where }) => placesIn(where))}
        controls={
          <SliderField
            label="Year"
            bare
            min={first}
            max={last}
            step={step}
            value={year}
            onChange={setYear}
            shown={`Year ${shown}`}
          />
        }
      >
        {projects.length === 0
          ? "The plan builds nothing."
          : "What is built stays. Move the year to see the grid as it then stands."}
      </Figure>
      <Diagram
        title={`The grid at peak demand in stage ${stage + 1}`}
        network={study.network}
        voltageRange={study.criteria.voltage_pu}
        plan={result.plan}
        stage={stage}
        snapshot={peakOf(result.check, stage)}
        candidates={false}
        legend={false}
      />
    </div>
  );
}
