import type { Area } from "../app/slots.ts";

export default {
  views: [
    {
      path: "forecast",
      title: "Forecast",
      section: "edit",
      order: 30,
      load: () => import("./ForecastView.tsx"),
    },
  ],
} satisfies Area;
