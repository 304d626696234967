import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Network } from "#engine/types";
import { IconButton } from "../components/Button.tsx";
import { FigureFrame } from "../components/FigureFrame.tsx";
import { useSize } from "../components/useSize.ts";
import { prefersStillness } from "../state/places.ts";
import { Beacon, BeaconNote } from "./Beacon.tsx";
import { DetailLayer } from "./DetailLayer.tsx";
import { Finder } from "./Finder.tsx";
import { outlookOn } from "./find.ts";
import {
  type Box,
  boundsOf,
  contains,
  fitInto,
  grown,
  type Projection,
  pathOf,
  project,
} from "./geometry.ts";
import { LabelLayer } from "./LabelLayer.tsx";
import { Legend } from "./Legend.tsx";
import { placeLabels } from "./labels.ts";
import { buildModel, type Model } from "./model.ts";
import { OverviewLayer } from "./OverviewLayer.tsx";
import { overviewLabels } from "./overviewLabels.ts";
import { buildScene, type Scene } from "./scene.ts";
import { Tooltip } from "./Tooltip.tsx";
import { tablesOf } from "./tables.ts";
import type { Drawing, Handlers } from "./types.ts";
import { useFound } from "./useFound.ts";
import { type Drag, useGestures, ZOOM_STEP } from "./useGestures.ts";
import { useLaidOut } from "./useLaidOut.ts";
import { useZoom } from "./useZoom.ts";
import "./diagram.css";
import "./finder.css";

export interface DiagramProps extends Drawing, Handlers {
  /** Says what state is drawn. It also names the downloads. */
  title: string;
  /** Shorter, for diagrams that stand side by side. */
  small?: boolean | undefined;
  /** True by default. Without it, lines show their voltage by weight alone. */
  legend?: boolean | undefined;
  /** More SVG, below and above the network. The scene says where everything is, in pixels. */
  underlay?: ((scene: Scene) => ComponentChildren) | undefined;
  overlay?: ((scene: Scene) => ComponentChildren) | undefined;
  /** Controls to put beside the title. */
  children?: ComponentChildren;
}

const FEW_BUSES = 10;

const flowsMove = signal(!prefersStillness());

/** On a projector, symbols and labels grow with the frame. */
function magnification(width: number, height: number, few: boolean): number {
  const [roomyWidth, roomyHeight] = few ? [760, 420] : [1000, 620];
  return Math.min(Math.max(Math.min(width / roomyWidth, height / roomyHeight), 1), 1.6);
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => (made ??= make());
}

function withDrag(network: Network, drag: Drag | null): Network {
  if (!drag) return network;
  const buses = network.buses.map((bus) => (bus.id === drag.bus ? { ...bus, position: drag.position } : bus));
  return { ...network, buses };
}

/** Fits the network to the view. While `held`, the fit stays as it was, so that edits do not shift the rest. */
function useFit(model: Model, view: Box, held: boolean, subject: string): Projection {
  const last = useRef<{ key: string; projection: Projection } | null>(null);
  return useMemo(() => {
    const key = `${subject} ${view.width} ${view.height}`;
    const positions = model.buses.map((bus) => bus.position);
    const before = held && last.current?.key === key ? last.current.projection : null;
    const reach = grown(view, view.width / 2);
    if (before && positions.every((position) => contains(reach, project(before, position)))) return before;
    const few = positions.length <= FEW_BUSES;
    const frame = grown(view, -view.width * (few ? 0.14 : 0.07), few ? -62 : -38);
    last.current = { key, projection: fitInto(boundsOf(positions), frame) };
    return last.current.projection;
  }, [model, view, held, subject]);
}

/** A network, what a plan adds to it, and one solved state of it. */
export function Diagram({
  title,
  small,
  legend = true,
  underlay,
  overlay,
  children,
  ...props
}: DiagramProps): JSX.Element {
  const network = useLaidOut(props.network);
  const { snapshot, plan, stage, candidates, voltages, voltageRange, corridorMarks, busMarks, shades } =
    props;
  const [surface, layer, helpId] = [useRef<HTMLDivElement>(null), useRef<SVGSVGElement>(null), useId()];
  const [drag, onDrag] = useState<Drag | null>(null);
  const [refits, setRefits] = useState(0);
  const [width, height] = useSize(surface);
  const few = network.buses.length <= FEW_BUSES;
  const magnified = magnification(width, height, few);
  const view = useMemo(
    () => ({ x: 0, y: 0, width: width / magnified, height: height / magnified }),
    [width, height, magnified],
  );
  const zoom = useZoom(surface, layer);

  const model = useMemo(() => {
    const drawing = { snapshot, plan, stage, candidates, voltages, voltageRange, corridorMarks, busMarks };
    return buildModel({ ...drawing, shades, network: withDrag(network, drag) });
  }, [
    network,
    drag,
    snapshot,
    plan,
    stage,
    candidates,
    voltages,
    voltageRange,
    corridorMarks,
    busMarks,
    shades,
  ]);
  const fitted = useFit(model, view, props.onBusMove !== undefined, `${network.name} ${refits}`);
  const projection = useMemo((): Projection => {
    const [{ scale, shift }, { k, x, y }] = [fitted, zoom.transform];
    return {
      scale: [scale[0] * k, scale[1] * k],
      shift: [shift[0] * k + x / magnified, shift[1] * k + y / magnified],
    };
  }, [fitted, zoom.transform, magnified]);
  const scene = useMemo(() => buildScene(model, projection, view), [model, projection, view]);
  const isOverview = scene.detail === "overview";
  const labels = useMemo(() => (isOverview ? overviewLabels : placeLabels)(scene, view), [scene, view]);
  const [found, forget] = useFound(surface, model, network, (parts) => {
    const outlook = outlookOn(parts, model, fitted, view);
    if (outlook) zoom.flyTo([outlook.centre[0] * magnified, outlook.centre[1] * magnified], outlook.zoom);
  });
  const { pointed, listeners } = useGestures({ scene, projection, magnified, zoom, handlers: props, onDrag });

  const [busesAct, corridorsAct] = [Boolean(props.onBusClick), Boolean(props.onCorridorClick)];
  // The same element from one render to the next, so that moving the pointer redraws only the tooltip.
  const picture = useMemo(
    () => (
      <>
        {scene.links.length > 0 && <path class="link" d={scene.links.map((link) => pathOf(link)).join("")} />}
        {isOverview ? (
          <OverviewLayer scene={scene} />
        ) : (
          <DetailLayer scene={scene} network={network} busesAct={busesAct} corridorsAct={corridorsAct} />
        )}
        <LabelLayer labels={labels} />
      </>
    ),
    [scene, labels, network, busesAct, corridorsAct],
  );
  const glyphs = new Set(labels.flatMap(({ rows }) => rows.flat().flatMap(({ glyph }) => glyph ?? [])));
  const { levelsDrawn } = scene;
  const key = useMemo(
    () => <Legend model={model} glyphs={glyphs} levelsDrawn={levelsDrawn} isOverview={isOverview} />,
    [model, [...glyphs].sort().join(), levelsDrawn, isOverview],
  );
  const hidden = model.levels
    .slice(levelsDrawn)
    .map(({ name }) => name)
    .join(", ");
  const finder = useMemo(() => !few && <Finder model={model} network={network} />, [few, model, network]);
  const tables = useMemo(() => once(() => tablesOf(model, network)), [model, network]);
  const moving = flowsMove.value;

  // Flows that began at different moments would each ask for a repaint of their own.
  useLayoutEffect(() => {
    if (isOverview || !moving) return;
    const frame = requestAnimationFrame(() => {
      for (const animation of layer.current?.getAnimations({ subtree: true }) ?? []) {
        const isFlow = animation instanceof CSSAnimation && animation.animationName === "flow";
        if (isFlow && animation.startTime !== 0) animation.startTime = 0;
      }
    });
    return () => cancelAnimationFrame(frame);
  }, [picture, moving, layer]);

  const latest = useRef(zoom);
  latest.current = zoom;
  const refit = (): void => {
    setRefits((count) => count + 1);
    latest.current.reset();
  };
  const tools = useMemo(
    () => (
      <div class="diagram-tools">
        <IconButton
          icon={moving ? "pause" : "play"}
          label={moving ? "Hold the flows still" : "Let the flows move"}
          onClick={() => (flowsMove.value = !moving)}
        />
        <IconButton icon="minus" label="Zoom out" onClick={() => latest.current.scaleBy(1 / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => latest.current.scaleBy(ZOOM_STEP)} />
        <IconButton icon="fit" label="Fit the network" onClick={refit} />
      </div>
    ),
    [moving],
  );
  return (
    <FigureFrame
      title={title}
      controls={
        <>
          {children}
          {finder}
        </>
      }
      tables={tables}
      picture={() => layer.current}
    >
      <div class="diagram-stage">
        <div
          ref={surface}
          class={`diagram ${small ? "small" : ""} ${props.onBusMove ? "movable" : ""}`}
          data-buses={few ? "few" : "many"}
          role="application"
          aria-roledescription="network diagram"
          aria-label={title}
          aria-describedby={helpId}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the diagram takes keys of its own
          tabIndex={0}
          {...listeners}
        >
          {/* biome-ignore lint/a11y/noSvgWithoutTitle: its parent names it, and a title would hide the tooltips */}
          <svg
            ref={layer}
            class={`network ${moving ? "moving" : ""} ${model.shades.length > 0 || !legend ? "neutral" : ""}`}
            width={width}
            height={height}
            viewBox={`0 0 ${view.width} ${view.height}`}
          >
            {width > 0 && underlay?.(scene)}
            {found && <Beacon found={found} scene={scene} />}
            {width > 0 && picture}
            {width > 0 && overlay?.(scene)}
          </svg>
          {pointed && <Tooltip pointed={pointed} model={model} network={network} view={view} />}
          <p id={helpId} class="diagram-help">
            Arrow keys step through corridors and buses, and Enter chooses one. Shift with an arrow pans; +
            and − zoom.
          </p>
        </div>
        {found && <BeaconNote found={found} network={network} full={!few} onClose={forget} />}
      </div>
      <div class="diagram-foot">
        {legend ? key : hidden && <p class="note">Zoom in for {hidden}.</p>}
        {tools}
      </div>
    </FigureFrame>
  );
}
