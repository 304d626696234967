// Plans Garver's network for its fixed dispatch, then sees what one outage does to the plan.

import { cascade, flow, load, plan } from "gridwright";

const study = await load("garver", { dispatch: "fixed" });

const result = await plan(study);
console.log(result.summary);

const flows = await flow(study, { build: result.plan });
console.log(flows.summary);

const blackout = await cascade(study, "2-6", { build: result.plan });
console.log(`Losing a circuit of 2-6 sheds ${blackout.shed_mw.toFixed(0)} MW.`);
