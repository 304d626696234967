import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { ViewHeader } from "../../shared/components/index.ts";
import { TERMS } from "../../shared/terms.ts";
import "./glossary.css";

const ALPHABETICAL = Object.values(TERMS).sort((a, b) => a.title.localeCompare(b.title, "en"));

export default function Glossary(): JSX.Element {
  const [sought, setSought] = useState("");
  const matches = ALPHABETICAL.filter(({ title, meaning }) =>
    `${title} ${meaning}`.toLowerCase().includes(sought.trim().toLowerCase()),
  );
  const finder = (
    <div class="control">
      <input
        type="search"
        aria-label="Find a term"
        placeholder="Find a term"
        value={sought}
        onInput={(event) => setSought(event.currentTarget.value)}
      />
    </div>
  );
  return (
    <>
      <ViewHeader title="Glossary" actions={finder}>
        Wherever a word is dotted or has a question mark beside it, a click explains it in place.
      </ViewHeader>
      {matches.length === 0 ? (
        <p role="status">No term mentions “{sought}”. Try a shorter word.</p>
      ) : (
        <dl class="card glossary">
          {matches.map(({ title, meaning }) => (
            <div key={title}>
              <dt>{title}</dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
      )}
    </>
  );
}
