import type { JSX } from "preact";
import { DetailLayer } from "../diagram/DetailLayer.tsx";
import { boundsOf, fitInto, grown, pathOf } from "../diagram/geometry.ts";
import { LabelLayer } from "../diagram/LabelLayer.tsx";
import { Legend } from "../diagram/Legend.tsx";
import { placeLabels } from "../diagram/labels.ts";
import type { Model } from "../diagram/model.ts";
import { OverviewLayer } from "../diagram/OverviewLayer.tsx";
import { overviewLabels } from "../diagram/overviewLabels.ts";
import { buildScene } from "../diagram/scene.ts";
import type { Drawing } from "../diagram/types.ts";

const WIDTH = 900;

/** The page's diagram at a fixed size, with nothing that needs a browser. */
export function StillDiagram(props: {
  title: string;
  model: Model;
  network: Drawing["network"];
}): JSX.Element {
  const { title, model, network } = props;
  const few = model.buses.length <= 10;
  const view = { x: 0, y: 0, width: WIDTH, height: few ? 500 : 860 };
  const bounds = boundsOf(model.buses.map((bus) => bus.position));
  const scene = buildScene(
    model,
    fitInto(bounds, few ? grown(view, -120, -62) : grown(view, -70, -40)),
    view,
    "every level",
  );
  const isOverview = scene.detail === "overview";
  const labels = (isOverview ? overviewLabels : placeLabels)(scene, view);
  const glyphs = new Set(labels.flatMap(({ rows }) => rows.flat().flatMap(({ glyph }) => glyph ?? [])));
  return (
    <figure>
      <svg class="network" viewBox={`0 0 ${view.width} ${view.height}`} aria-label={title}>
        <path class="link" d={scene.links.map((link) => pathOf(link)).join("")} />
        {isOverview ? (
          <OverviewLayer scene={scene} />
        ) : (
          <DetailLayer scene={scene} network={network} busesAct={false} corridorsAct={false} />
        )}
        <LabelLayer labels={labels} />
      </svg>
      <Legend model={model} glyphs={glyphs} levelsDrawn={scene.levelsDrawn} isOverview={isOverview} />
      <figcaption>{title}</figcaption>
    </figure>
  );
}
