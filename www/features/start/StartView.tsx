import type { JSX } from "preact";
import { Callout, ViewHeader } from "../../shared/components/index.ts";
import { WaysIn } from "../../shared/components/WaysIn.tsx";
import { casesOf, type Shelf, shelvesOf } from "../../shared/form/catalogue.ts";
import { href, route } from "../../shared/router.ts";
import { useEngine } from "../../shared/state/useEngine.ts";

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
