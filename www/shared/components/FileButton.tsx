import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";
import { notifyFailure } from "../state/notices.ts";
import { Button } from "./Button.tsx";

interface Props {
  /** Such as ".csv,.xlsx". Leave it out where the format is found from the content. */
  accept?: string;
  multiple?: boolean;
  kind?: "primary" | "plain";
  /** Gets at least one file. A failure is shown as a notice. */
  onFiles(files: [File, ...File[]]): unknown;
  children: ComponentChildren;
}

/** A button that opens the file picker. */
export function FileButton({ accept, multiple, kind, onFiles, children }: Props): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const take = async (input: HTMLInputElement): Promise<void> => {
    const [first, ...rest] = input.files ?? [];
    // Emptied, it takes the same file again once that has been corrected.
    input.value = "";
    if (first) await onFiles([first, ...rest]);
  };
  return (
    <>
      <Button kind={kind} icon="upload" onClick={() => picker.current?.click()}>
        {children}
      </Button>
      <input
        ref={picker}
        type="file"
        hidden
        accept={accept}
        multiple={multiple}
        onChange={(event) => take(event.currentTarget).catch(notifyFailure)}
      />
    </>
  );
}
