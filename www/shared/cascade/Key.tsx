import type { JSX } from "preact";

const ENTRIES: [name: string, sample: JSX.Element][] = [
  ["Demand served", <path key="" class="lights" d="M3 8h0M7 3h0M9 11h0M13 6h0M17 10h0M19 3h0" />],
  ["Share shed", <path key="" class="ring" d="M11 1.5a5.5 5.5 0 1 1-5.5 5.5" />],
  ["Island", <rect key="" class="isle" x="2" y="1.5" width="18" height="11" rx="5.5" />],
  ["New circuit", <path key="" class="lines new" d="M2 7h18" />],
  ["Near its limit", <path key="" class="lines heavy" d="M2 7h18" />],
  ["Overloaded", <path key="" class="lines over" d="M2 7h18" />],
  ["Out, with the step that opened it", <path key="" class="out" d="M2 7h18" />],
];

/** How to read the stage. */
export function Key(): JSX.Element {
  return (
    <ul class="legend key" aria-label="Legend">
      {ENTRIES.map(([name, sample]) => (
        <li key={name}>
          <svg width="22" height="14" aria-hidden="true">
            {sample}
          </svg>
          {name}
        </li>
      ))}
    </ul>
  );
}
