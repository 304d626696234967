import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { droppedFiles } from "../droppedFiles.ts";
import { notifyFailure } from "../state/notices.ts";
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
    droppedFiles(event.dataTransfer).then((files) => files.length > 0 && onFiles(files), notifyFailure);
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
