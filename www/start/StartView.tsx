import type { JSX } from "preact";
import { href, route } from "../app/router.ts";
import { Callout, ViewHeader } from "../components/index.ts";
import { useEngine } from "../state/useEngine.ts";
import { casesOf, type Shelf, shelvesOf } from "./catalogue.ts";
import { WaysIn } from "./WaysIn.tsx";

function Tiles({ title, entries }: Shelf): JSX.Element {
  return (
    <section class="shelf">
      <h2>{title}</h2>
      <div class="tiles">
        {entries.map((entry) => (
          <a key={entry.name} class="card" href={href("", { case: entry.name })}>
            <strong>{entry.title}</strong>
            <span class="note">{entry.description}</span>
          </a>
        ))}
      </div>
    </section>
  );
}

export default function StartView(): JSX.Element {
  const { value: entries = [], error, pending } = useEngine("list", {});
  const onlyPapers = route.value.tail === "papers";
  return (
    <div class="stack" aria-busy={pending}>
      {onlyPapers ? (
        <ViewHeader title="Reproduce a paper">
          Each study is an ordinary set of settings: run it, then change any of them. What a paper leaves
          unsaid is listed under “About this study”. <a href={href("start")}>See the networks too</a>.
        </ViewHeader>
      ) : (
        <>
          <ViewHeader title="Where should the next line go?">
            Gridwright finds the cheapest additions that let a transmission grid serve its demand and survive
            its outages.
          </ViewHeader>
          <WaysIn />
          <Tiles title="Test networks" entries={casesOf(entries)} />
        </>
      )}
      {error && <Callout tone="bad">{error}</Callout>}
      {shelvesOf(entries).map((shelf) => (
        <Tiles key={shelf.title} {...shelf} />
      ))}
    </div>
  );
}
