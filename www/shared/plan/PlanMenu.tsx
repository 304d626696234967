import type { JSX } from "preact";
import { Menu } from "../components/index.ts";
import { registered } from "../registry.ts";
import { navigate } from "../router.ts";
import { chooseSubject, editStudy } from "../state/study.ts";
import { choiceOf, transplanted } from "./subject.ts";

/** Takes a plan to any view that works on one. */
export function PlanMenu({
  of,
  label = "Use this plan",
}: {
  of: string;
  label?: string;
}): JSX.Element | null {
  const choice = choiceOf(of);
  if (!choice) return null;
  const editByHand = (): void => {
    editStudy((before) => ({ ...before, plan: transplanted(choice.plan, before.network) }));
    chooseSubject({ ref: "own" });
    navigate("hand");
  };
  const items = [
    ...registered("views")
      .filter(({ section }) => section === "analyse")
      .map(({ path, title }) => ({ label: title, run: () => navigate(path, { plan: of }) })),
    { label: "Set beside another plan", run: () => navigate("plans", { a: of }) },
    { label: "Report or export", run: () => navigate("save", { plan: of }) },
    ...(choice.from ? [{ label: "Change it by hand", run: editByHand }] : []),
  ];
  return <Menu label={label} items={items} />;
}
