import type { Area } from "../../shared/slots.ts";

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
