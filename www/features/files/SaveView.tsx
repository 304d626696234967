import { Fragment, type JSX } from "preact";
import { Button, Callout, Card, JobProgress, TextField, ViewHeader } from "../../shared/components/index.ts";
import { saveHistory } from "../../shared/export/history.ts";
import { LinkBox } from "../../shared/export/LinkBox.tsx";
import { saveNetwork, saveReport, saveStudy, saveWithPlan } from "../../shared/export/study.ts";
import { counted } from "../../shared/format.ts";
import { TODAY } from "../../shared/plan/subject.ts";
import { useChosenPlan } from "../../shared/plan/useSubject.tsx";
import { runningFor } from "../../shared/runs/shown.ts";
import { jobOf } from "../../shared/runs/start.ts";
import { runs } from "../../shared/runs/store.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import "./files.css";

type Offer = [label: string, purpose: string, save: () => Promise<void>];

function Offers({ offers }: { offers: Offer[] }): JSX.Element {
  return (
    <div class="exports">
      {offers.map(([label, purpose, save]) => (
        <Fragment key={label}>
          <Button icon="download" onClick={() => save().catch(notifyFailure)}>
            {label}
          </Button>
          <p class="note">{purpose}</p>
        </Fragment>
      ))}
    </div>
  );
}

const EXPORTS: Offer[] = [
  [
    "Printable report",
    "One HTML file with the plan, the diagram, the assumptions, the version and the seed.",
    () => saveReport(),
  ],
  [
    "MATPOWER case",
    "The network with the plan built in, at its checked operating point.",
    () => saveNetwork("matpower"),
  ],
  [
    "Workbook",
    "Buses, branches, units and candidates, as sheets that can be opened here again.",
    () => saveNetwork("xlsx"),
  ],
  ["CSV tables", "The same tables, one file each.", () => saveNetwork("csv")],
  [
    "PyPSA",
    "A ZIP of its folder of CSV files, with any profiles as time series.",
    () => saveNetwork("pypsa-zip"),
  ],
  ["pandapower", "Its JSON, at the same operating point.", () => saveNetwork("pandapower")],
];

export default function SaveView(): JSX.Element {
  const link = useEngine("share", { study: study.value });
  const subject = useChosenPlan();
  const answered = runs.value.filter(({ hasResult }) => hasResult).length;
  const plain: Offer = [
    "Study file",
    "The network, the settings and the seed, as readable JSON.",
    () => saveStudy(),
  ];
  const withPlan: Offer = [
    "Study and result",
    `The same, and it opens with this plan in place: ${subject.name}.`,
    () => saveWithPlan(),
  ];
  const whole: Offer = [
    "Study and history",
    `The same, with the inputs and results of ${counted(answered, "run")}.`,
    saveHistory,
  ];
  return (
    <>
      <ViewHeader title="Save, share and export">
        Everything is made in this browser, and goes nowhere until you send it.
      </ViewHeader>
      <div class="columns">
        <div class="stack">
          <Card title="Share">
            <p class="note">
              The link carries the whole study, and gives the same result on any computer and on the command
              line.
            </p>
            <div aria-busy={link.pending}>
              {link.error ? (
                <Callout tone="bad">{link.error}</Callout>
              ) : (
                link.value && <LinkBox label="Link to this study" fragment={link.value} />
              )}
            </div>
          </Card>
          <Card title="Save">
            <TextField label="Name of the study" path="name" />
            <Offers
              offers={[
                plain,
                ...(subject.ref === TODAY.ref ? [] : [withPlan]),
                ...(answered > 0 ? [whole] : []),
              ]}
            />
          </Card>
        </div>
        <Card title="Export">
          {subject.picker}
          <Offers offers={EXPORTS} />
          <JobProgress running={jobOf(runningFor("check", subject.study))} />
          <p class="note">Each figure and table also has its own menu, for SVG, PNG and CSV.</p>
        </Card>
      </div>
    </>
  );
}
