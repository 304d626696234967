import type { JSX } from "preact";
import { useId, useMemo, useState } from "preact/hooks";
import type { Network } from "#engine/types";
import { Icon } from "../components/Icon.tsx";
import { flyTo } from "../state/places.ts";
import { type Match, search } from "./find.ts";
import type { Model } from "./model.ts";

const MOST_MATCHES = 8;
const LABEL = "Find a bus or corridor";

/** A search by number or name, whose choice the diagram flies to. */
export function Finder({ model, network }: { model: Model; network: Network }): JSX.Element {
  const [query, setQuery] = useState("");
  const [active, setActive] = useState<number | null>(null);
  const id = useId();
  const open = active !== null && query.trim() !== "";
  const matches = useMemo(
    () => (open ? search(model, network, query, MOST_MATCHES) : []),
    [model, network, query, open],
  );

  const choose = (match: Match | undefined, origin: Element): void => {
    if (!match) return;
    setActive(null);
    flyTo(match.place, origin);
  };
  const press = (event: KeyboardEvent & { currentTarget: Element }): void => {
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key];
    if (step !== undefined) setActive(active === null ? 0 : (active + step) % (matches.length || 1));
    else if (event.key === "Enter" && !open) setActive(0);
    else if (event.key === "Enter") choose(matches[active ?? 0], event.currentTarget);
    else if (event.key === "Escape") setActive(null);
    else return;
    event.preventDefault();
  };
  return (
    <div class="finder">
      <div class="control">
        <Icon name="search" />
        <input
          type="text"
          role="combobox"
          aria-label={LABEL}
          aria-autocomplete="list"
          aria-expanded={matches.length > 0}
          aria-controls={id}
          aria-activedescendant={matches.length > 0 ? `${id}-${active}` : undefined}
          placeholder={LABEL}
          autocomplete="off"
          spellcheck={false}
          value={query}
          onInput={(event) => {
            setQuery(event.currentTarget.value);
            setActive(0);
          }}
          onFocus={(event) => event.currentTarget.select()}
          onBlur={() => setActive(null)}
          onKeyDown={press}
        />
      </div>
      <div id={id} class="finder-list" role="listbox" aria-label="Matches" hidden={matches.length === 0}>
        {matches.map((match, index) => (
          // biome-ignore lint/a11y: the field keeps the focus and takes the keys
          <div
            key={match.title}
            id={`${id}-${index}`}
            role="option"
            aria-selected={index === active}
            onMouseDown={(event) => event.preventDefault()}
            onClick={(event) => choose(match, event.currentTarget)}
          >
            {match.title} <small>{match.note}</small>
          </div>
        ))}
      </div>
      {open && matches.length === 0 && (
        <p class="finder-list note" role="status">
          Nothing matches. Try a bus's number or name, or two joined by a dash.
        </p>
      )}
    </div>
  );
}
