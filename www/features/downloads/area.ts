import type { Area } from "../../shared/slots.ts";

const figures = (): Promise<typeof import("./figure.ts")> => import("./figure.ts");

export default {
  downloads: [
    { label: "Picture (SVG)", of: "picture", save: async (content) => (await figures()).saveSvg(content) },
    { label: "Picture (PNG)", of: "picture", save: async (content) => (await figures()).savePng(content) },
    { label: "Table (CSV)", of: "tables", save: async (content) => (await figures()).saveCsv(content) },
  ],
} satisfies Area;
