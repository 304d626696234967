import type { JSX } from "preact";
import { Button, Fold } from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { pool } from "../../shared/state/engine.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";

function save(): Promise<void> {
  const subject = study.peek();
  return pool
    .call("lp_file", { study: subject }, { urgent: true })
    .then((text) => download(subject.name, "lp", text), notifyFailure);
}

export default function ModelFile(): JSX.Element {
  return (
    <Fold title="For another solver">
      <p class="note">
        The whole study as a mixed-integer programme, which CPLEX, Gurobi, SCIP and HiGHS read.
      </p>
      <Button icon="download" onClick={save}>
        Download the LP file
      </Button>
    </Fold>
  );
}
