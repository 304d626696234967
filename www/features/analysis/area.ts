import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "flow",
      title: "Power flow",
      section: "analyse",
      order: 10,
      commands: ["flow"],
      load: () => import("./FlowView.tsx"),
    },
    {
      path: "fault",
      title: "Fault current",
      section: "analyse",
      order: 30,
      commands: ["fault"],
      load: () => import("./FaultView.tsx"),
    },
    {
      path: "margin",
      title: "Voltage stability",
      section: "analyse",
      order: 40,
      commands: ["margin"],
      load: () => import("./MarginView.tsx"),
    },
  ],
  panels: [
    {
      order: 40,
      applies: ({ study, result }) => result.plan !== null && study.physics === "ac",
      load: () => import("./VoltagePanel.tsx"),
    },
    {
      order: 45,
      applies: ({ study, result }) => result.plan !== null && study.criteria.max_fault_current_pu !== null,
      load: () => import("./FaultPanel.tsx"),
    },
  ],
} satisfies Area;
