/** The study's named contingencies. One is chosen at a time, and clicks on the diagram add to it. */

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { NamedContingency } from "#engine/types";
import {
  Button,
  Callout,
  Card,
  ChoiceField,
  type Column,
  IconButton,
  type Option,
  Table,
  Term,
  TextField,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { counted } from "../../shared/format.ts";
import { href } from "../../shared/router.ts";
import { notify } from "../../shared/state/notices.ts";
import { isWithin } from "../../shared/state/path.ts";
import { problems } from "../../shared/state/problems.ts";
import { setField, study } from "../../shared/state/study.ts";
import {
  type AtBus,
  afterBusClick,
  afterCorridorClick,
  marksOf,
  placesOf,
  withoutCorridor,
  wordsOf,
} from "./elements.ts";
import { OpenList, SaveList } from "./ListFile.tsx";

const PATH = "criteria.contingency_list";

const AT_BUS: Option<AtBus>[] = [
  { value: "unit", label: "Its unit" },
  { value: "link", label: "Its link" },
  { value: "bus", label: "The whole bus" },
];

type Row = NamedContingency & { index: number };

function freshName(list: NamedContingency[]): string {
  const taken = new Set(list.map(({ name }) => name));
  let number = list.length + 1;
  while (taken.has(`Contingency ${number}`)) number++;
  return `Contingency ${number}`;
}

export default function ListView(): JSX.Element {
  const { network, criteria } = study.value;
  const list = criteria.contingency_list;
  // A contingency with no element is an error, so a new one joins the list with its first.
  const [wanted, choose] = useState<number | { name: string }>({ name: "" });
  const [atBus, setAtBus] = useState<AtBus>("unit");
  const stored = typeof wanted === "number" ? list[wanted] : undefined;
  const index = stored && typeof wanted === "number" ? wanted : list.length;
  const chosen = stored ?? {
    name: (typeof wanted === "object" && wanted.name) || freshName(list),
    elements: [],
  };
  const marks = useMemo(() => marksOf(chosen.elements, network), [chosen.elements.join(), network]);

  const change = (changes: Partial<NamedContingency>): void => {
    const next = { ...chosen, ...changes };
    const isEmpty = next.elements.length === 0;
    if (stored || !isEmpty) setField(PATH, list.toSpliced(index, 1, ...(isEmpty ? [] : [next])));
    choose(isEmpty ? { name: next.name } : index);
  };
  const remove = (gone: number): void => {
    setField(PATH, list.toSpliced(gone, 1));
    choose(stored && gone !== index ? index - Number(gone < index) : { name: "" });
  };
  const clickBus = (bus: number): void => {
    const elements = afterBusClick(chosen.elements, network, bus, atBus);
    if (elements) change({ elements });
    else notify(`Bus ${bus} has no ${atBus}. Choose "The whole bus" to lose the bus itself.`);
  };

  const own = problems.value.filter(({ path }) => isWithin(path, PATH));
  const problemOf = (at: number): string | undefined =>
    own.find(({ path }) => path === `${PATH}.${at}`)?.message;
  const rows = useMemo(() => list.map((entry, index): Row => ({ ...entry, index })), [list]);
  const columns: Column<Row>[] = [
    { label: "Name", value: ({ name, index }) => name || `${index + 1}` },
    { label: "Elements", value: ({ elements }) => elements.join(" ") },
    ...(own.length > 0 ? [{ label: "Problem", value: ({ index }: Row) => problemOf(index) ?? null }] : []),
  ];

  const side = (
    <Card
      title={stored ? "This contingency" : "A new contingency"}
      actions={
        stored && <IconButton icon="trash" label="Remove this contingency" onClick={() => remove(index)} />
      }
    >
      <div class="fields">
        <TextField label="Name" value={chosen.name} onChange={(name) => change({ name })} />
        <TextField
          label="Elements"
          placeholder="Click the diagram, or type"
          value={chosen.elements.join(" ")}
          onChange={(text) => change({ elements: wordsOf(text) })}
          error={problemOf(index)}
          hint="Such as 2-6, 2-6x2, 2-6#2, 2-6:all, transformer:1-9, unit:3, link:4-5, bus:7 or storage:5."
        />
        <p class="note">
          Each click on a corridor adds one of today's circuits, and one more click takes them out again. The
          same goes for the units at a bus. A plan must survive these besides the study's other outages: see
          the <a href={href("contingencies")}>contingency report</a>.
        </p>
      </div>
    </Card>
  );
  const actions = (
    <>
      <OpenList />
      <Button icon="plus" disabled={!stored} onClick={() => choose({ name: "" })}>
        New contingency
      </Button>
    </>
  );
  return (
    <div class="stack">
      <ViewHeader title="Named contingencies" actions={actions}>
        Click what is lost at once in one <Term name="contingency">contingency</Term>, such as two circuits on
        one tower.
      </ViewHeader>
      <Workspace side={side}>
        <Diagram
          title={chosen.name || "The contingency"}
          network={network}
          onBusClick={clickBus}
          onCorridorClick={(at) => change({ elements: afterCorridorClick(chosen.elements, network, at) })}
          onCorridorRemove={(at) => change({ elements: withoutCorridor(chosen.elements, network, at) })}
          {...marks}
        >
          <ChoiceField<AtBus>
            bare
            label="A click on a bus loses"
            options={AT_BUS.filter(({ value }) => value !== "link" || network.links.length > 0)}
            value={atBus}
            onChange={setAtBus}
          />
        </Diagram>
        {own.length > 0 && <Callout tone="bad">{own[0]?.message}</Callout>}
        {rows.length > 0 && (
          <Card
            title={counted(rows.length, "named contingency", "named contingencies")}
            actions={
              <>
                <Button kind="quiet" onClick={() => setField(PATH, [])}>
                  Remove all
                </Button>
                <SaveList />
              </>
            }
          >
            <Table
              bare
              title="Named contingencies"
              rows={rows}
              columns={columns}
              onPick={(row) => choose(row.index)}
              isPicked={(row) => row.index === index}
              placeOf={({ elements }) => placesOf(elements)}
            />
          </Card>
        )}
      </Workspace>
    </div>
  );
}
