import type { Area } from "../../shared/slots.ts";

export default {
  views: [
    {
      path: "transfer",
      title: "Transfer",
      section: "analyse",
      order: 25,
      load: () => import("./TransferView.tsx"),
    },
  ],
} satisfies Area;
