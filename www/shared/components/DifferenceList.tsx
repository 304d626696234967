import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Study } from "#engine/types";
import { fixed } from "../format.ts";
import type { Difference } from "../runs/differences.ts";
import { worded } from "../runs/wording.ts";

const FIRST_SHOWN = 5;
const MORE_SHOWN = 200;

/** Each difference with its old value and its new one. */
export function DifferenceList({
  found,
  studies,
}: {
  found: Difference[];
  studies: [Study, Study];
}): JSX.Element {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  return (
    <ul class="differences">
      {found.slice(0, limit).map((difference) => {
        const { label, before, after } = worded(difference, studies);
        return (
          <li key={difference.path}>
            {label}: {before} <span aria-hidden="true">→</span>
            <span class="visually-hidden">to</span> <b>{after}</b>
          </li>
        );
      })}
      {found.length > limit && (
        <li>
          <button type="button" class="link-button" onClick={() => setLimit(limit + MORE_SHOWN)}>
            And {fixed(found.length - limit)} more
          </button>
        </li>
      )}
    </ul>
  );
}
