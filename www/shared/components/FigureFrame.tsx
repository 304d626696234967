import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { IconButton } from "./Button.tsx";
import { type Downloadable, Downloads } from "./Downloads.tsx";
import { DataTable } from "./Table.tsx";

interface Props extends Downloadable {
  controls?: ComponentChildren;
  children: ComponentChildren;
}

/** The card around any picture: its title, the table behind it, and its downloads. */
export function FigureFrame({ controls, children, ...content }: Props): JSX.Element {
  const [tabled, setTabled] = useState(false);
  return (
    <figure class="card figure" aria-label={content.title}>
      <div class="card-head">
        <h2>{content.title}</h2>
        <div class="row figure-controls">{controls}</div>
        <div class="figure-tools">
          <IconButton
            icon="table"
            label="Show the figures as a table"
            pressed={tabled}
            onClick={() => setTabled(!tabled)}
          />
          <Downloads {...content} />
        </div>
      </div>
      {children}
      {tabled && (
        <div class="columns">
          {content.tables().map((data) => (
            <DataTable key={data.title} data={data} />
          ))}
        </div>
      )}
    </figure>
  );
}
