import type { Area } from "../../shared/slots.ts";

export default {
  panels: [
    {
      order: 30,
      applies: ({ study, result }) =>
        result.check !== null && study.operation.days.some(({ periods }) => periods.length > 1),
      load: () => import("./DayPanel.tsx"),
    },
  ],
} satisfies Area;
