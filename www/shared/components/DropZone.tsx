import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { FileButton } from "./FileButton.tsx";

interface Props {
  /** The label of the button that opens the file picker. */
  action: string;
  onFiles(files: File[]): unknown;
  children: ComponentChildren;
}

/** A place to drop files, with a picker for those who cannot drag. */
export function DropZone({ action, onFiles, children }: Props): JSX.Element {
  const [over, setOver] = useState(false);
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    setOver(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length > 0) onFiles(files);
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the button inside does the same from the keyboard
    <div
      class={over ? "drop-zone over" : "drop-zone"}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      <p>{children}</p>
      <FileButton multiple onFiles={onFiles}>
        {action}
      </FileButton>
    </div>
  );
}
