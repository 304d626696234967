/** How the epsilon-constraint method went: each objective alone, then the grid of caps. */

import type { JSX } from "preact";
import type { CellChoice } from "#engine/types";
import { type Column, Table, Term } from "../../shared/components/index.ts";
import { counted } from "../../shared/format.ts";
import { axesOf, shownValue } from "./objectives.ts";
import type { Traced } from "./traced.ts";

interface Props extends Traced {
  picked: number;
  onPick(index: number | null): void;
}

export function PayoffTable({ study, result, picked, onPick }: Props): JSX.Element {
  const axes = axesOf(study);
  const rows = axes.flatMap(({ label, objective }) => {
    const index = result.payoff[objective] ?? -1;
    const point = result.points[index];
    return point ? [{ label, index, point }] : [];
  });
  const columns: Column<(typeof rows)[number]>[] = [
    { label: "Best in", value: ({ label }) => label },
    { label: "Plan", decimals: 0, value: ({ index }) => index + 1 },
    ...axes.map((axis) => ({
      ...axis,
      value: ({ point }: (typeof rows)[number]) => shownValue(point, axis),
    })),
  ];
  return (
    <div class="card">
      <Table
        title="Payoff table"
        rows={rows}
        columns={columns}
        onPick={({ index }) => onPick(index)}
        isPicked={({ index }) => index === picked}
      />
      <p class="note">The best plan found for each objective on its own. They set the range of the caps.</p>
    </div>
  );
}

export function CellTable({ study, result, picked, onPick }: Props): JSX.Element {
  const [first, ...capped] = axesOf(study);
  const empty = result.cells.filter(({ point }) => point === null).length;
  const columns: Column<CellChoice>[] = [
    { label: "Cell", decimals: 0, value: (cell) => result.cells.indexOf(cell) + 1 },
    ...capped.map(({ label, unit, sign, objective }) => ({
      label: `${label} at ${sign < 0 ? "least" : "most"}`,
      unit,
      value: ({ limits }: CellChoice) => sign * (limits[objective] ?? 0),
    })),
    {
      label: "Plan",
      value: ({ point }) => (point === null ? null : point + 1),
      render: ({ point }) => (point === null ? <span class="muted">empty</span> : point + 1),
    },
    {
      label: first?.label ?? "",
      unit: first?.unit,
      value: ({ point }) => {
        const found = result.points[point ?? -1];
        return found && first ? shownValue(found, first) : null;
      },
    },
  ];
  return (
    <div class="card">
      <Table
        title="Grid of caps"
        rows={result.cells}
        columns={columns}
        onPick={({ point }) => onPick(point)}
        isPicked={({ point }) => point === picked}
      />
      <p class="note">
        Each cell of the <Term name="epsilon-constraint">epsilon-constraint</Term> grid holds the best plan
        within its caps.{" "}
        {empty > 0 && `For ${empty} of ${counted(result.cells.length, "cell")}, no such plan was found.`}
      </p>
    </div>
  );
}
