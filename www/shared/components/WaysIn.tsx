import type { JSX } from "preact";
import { href } from "../router.ts";
import { Icon, type IconName } from "./Icon.tsx";
import "./tiles.css";

const WAYS: { path: string; icon: IconName; title: string; text: string }[] = [
  {
    path: "learn",
    icon: "book",
    title: "Learn",
    text: "Short exercises, from a first new line to a cascade, checked as you go.",
  },
  {
    path: "start/papers",
    icon: "paper",
    title: "Reproduce a paper",
    text: "Published studies, ready to run and to change.",
  },
  {
    path: "open",
    icon: "upload",
    title: "Open my grid",
    text: "MATPOWER, PSS/E or a spreadsheet. Nothing leaves your browser.",
  },
];

export function WaysIn(): JSX.Element {
  return (
    <nav class="tiles" aria-label="Ways in">
      {WAYS.map(({ path, icon, title, text }) => (
        <a key={path} class="card way" href={href(path)}>
          <Icon name={icon} />
          <strong>{title}</strong>
          <span class="note">{text}</span>
        </a>
      ))}
    </nav>
  );
}
