import type { JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import { Button } from "../components/Button.tsx";
import { fixed } from "../format.ts";
import { notify } from "../state/notices.ts";

/** Some mail and chat programs cut a link that is longer. */
const SAFE_LENGTH = 8000;

/** The whole address of a fragment on this site. */
export function addressOf(fragment: string): string {
  return new URL(fragment, location.href).href;
}

/** A link to pass on, with a button that copies it. */
export function LinkBox({ label, fragment }: { label: string; fragment: string }): JSX.Element {
  const [id, box, address] = [useId(), useRef<HTMLInputElement>(null), addressOf(fragment)];
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(address);
      notify("The link is copied.", { tone: "good" });
    } catch {
      box.current?.select();
      notify("This browser does not let the page copy. The link is selected for you to copy.");
    }
  };
  return (
    <div class="field">
      <label class="field-label" for={id}>
        {label}
      </label>
      <div class="row">
        <div class="control" style={{ flex: "1 1 10rem" }}>
          <input
            ref={box}
            id={id}
            type="text"
            readOnly
            value={address}
            onFocus={() => box.current?.select()}
          />
        </div>
        <Button icon="link" onClick={copy}>
          Copy the link
        </Button>
      </div>
      {address.length > SAFE_LENGTH && (
        <p class="note">
          It has {fixed(address.length)} characters, and some programs cut long links. The file is safer.
        </p>
      )}
    </div>
  );
}
