import type { Area } from "../app/slots.ts";

export default {
  views: [
    {
      path: "glossary",
      title: "Glossary",
      section: "learn",
      order: 90,
      load: () => import("./Glossary.tsx"),
    },
  ],
} satisfies Area;
