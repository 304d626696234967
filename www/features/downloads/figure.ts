/** Figures as files that look the same without the page. */

import { csv } from "../../../host/csv.ts";
import { download } from "../../shared/export/download.ts";
import type { FigureContent } from "../../shared/slots.ts";

const SVG = "http://www.w3.org/2000/svg";
const PNG_SCALE = 2;
const LEGEND = { margin: 12, row: 22, sample: 26, gap: 18, font: "12px system-ui, sans-serif" };

const INHERITED = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];

/** What only shows where the pointer or the focus is: a chart's tip, a corridor's halo, the mark of a search. */
const PASSING = [
  '[aria-label="tip"]',
  "[data-passing]",
  ":is(.corridor:hover, .corridor:focus-visible):not(.highlighted, .flashing) > .reach",
].join();

function element(name: string, attributes: Record<string, string | number>, text = ""): Element {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text;
  return made;
}

/** A copy that carries its computed styles as attributes, which drawing programs read best. */
function frozen(original: Element, inherited?: CSSStyleDeclaration): Element {
  const style = getComputedStyle(original);
  const copy = original.cloneNode(false) as Element;
  for (const name of ["class", "style", "tabindex", "role", ...INHERITED]) copy.removeAttribute(name);
  for (const name of INHERITED) {
    const value = style.getPropertyValue(name);
    if (value !== inherited?.getPropertyValue(name))
      copy.setAttribute(name, value === "rgba(0, 0, 0, 0)" ? "none" : value);
  }
  if (style.opacity !== "1") copy.setAttribute("opacity", style.opacity);
  for (const child of original.childNodes) {
    if (!(child instanceof Element)) copy.append(child.cloneNode());
    else if (!child.matches(`style, ${PASSING}`) && getComputedStyle(child).display !== "none")
      copy.append(frozen(child, style));
  }
  return copy;
}

function legendSample(item: Element): Element {
  const drawn = item.querySelector("svg");
  const fill = getComputedStyle(item.querySelector(".swatch") ?? item).backgroundColor;
  return drawn ? frozen(drawn) : element("rect", { x: 6, width: 12, height: 12, rx: 3, fill });
}

/** The page sets a legend in HTML, so it is drawn again in rows from `top` down. */
function drawLegend(items: Element[], top: number, width: number): { parts: Element[]; bottom: number } {
  const ruler = document.createElement("canvas").getContext("2d");
  if (ruler) ruler.font = LEGEND.font;
  let [x, y] = [LEGEND.margin, top];
  const parts = items.map((item) => {
    const text = item.textContent ?? "";
    const length = LEGEND.sample + (ruler?.measureText(text).width ?? 0) + LEGEND.gap;
    if (x + length > width && x > LEGEND.margin) [x, y] = [LEGEND.margin, y + LEGEND.row];
    const part = element("g", { transform: `translate(${x} ${y})` });
    const look = { fill: getComputedStyle(item).color, style: `font: ${LEGEND.font}` };
    part.append(legendSample(item), element("text", { x: LEGEND.sample, y: 11, ...look }, text));
    x += length;
    return part;
  });
  return { parts, bottom: items.length > 0 ? y + LEGEND.row : top };
}

function standalone({ title, picture }: FigureContent): { text: string; width: number; height: number } {
  if (!picture) throw new Error("The figure has not been drawn yet.");
  const card = picture.closest(".card") ?? document.body;
  const width = picture.width.baseVal.value;
  const legend = drawLegend(
    [...card.querySelectorAll(".legend li")],
    picture.height.baseVal.value + 6,
    width,
  );
  const height = legend.bottom;
  const whole = element("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  const ground = element("rect", { width, height, fill: getComputedStyle(card).backgroundColor });
  whole.append(element("title", {}, title), ground, frozen(picture), ...legend.parts);
  // XML allows no control characters or lone surrogates, and a name may hold any.
  return {
    text: new XMLSerializer().serializeToString(whole).replace(/[\p{Cc}\p{Cs}]/gu, " "),
    width,
    height,
  };
}

export async function saveSvg(content: FigureContent): Promise<void> {
  download(content.title, "svg", standalone(content).text);
}

export async function savePng(content: FigureContent): Promise<void> {
  const { text, width, height } = standalone(content);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(Math.ceil(width * PNG_SCALE), Math.ceil(height * PNG_SCALE));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(content.title, "png", await canvas.convertToBlob({ type: "image/png" }));
}

/** One file for each table. */
export async function saveCsv({ tables }: FigureContent): Promise<void> {
  for (const { title, columns, rows } of tables) {
    const header = columns.map(({ label, unit }) => (unit ? `${label} (${unit})` : label));
    download(title, "csv", csv([header, ...rows]));
  }
}
