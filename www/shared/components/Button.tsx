import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Icon, type IconName } from "./Icon.tsx";

interface Pressable {
  onClick(): unknown;
  disabled?: boolean | undefined;
  /** Makes it a toggle. */
  pressed?: boolean | undefined;
}

interface ButtonProps extends Pressable {
  /** A view has at most one `primary` button. */
  kind?: "primary" | "plain" | "quiet";
  icon?: IconName;
  /** For a button that turns into its opposite, which the second half of a double click would press. */
  once?: boolean;
  children: ComponentChildren;
}

export function Button({
  kind = "plain",
  icon,
  pressed,
  children,
  onClick,
  disabled,
  once,
}: ButtonProps): JSX.Element {
  return (
    <button
      type="button"
      class={`button ${kind}`}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={({ detail }) => (once && detail > 1) || onClick()}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function IconButton(props: Pressable & { icon: IconName; label: string }): JSX.Element {
  const { icon, label, pressed, onClick, disabled } = props;
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={() => onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}

interface MenuProps {
  label: string;
  /** Shown in place of the label. */
  icon?: IconName;
  items: { label: string; run(): unknown; disabled?: boolean }[];
}

/** The least room between a menu and the edge of the window, in pixels. */
const EDGE = 8;

/** A menu hangs from its button's right edge, unless that would put it beyond the window's left. */
function keepInSight({ currentTarget }: { currentTarget: HTMLDetailsElement }): void {
  const items = currentTarget.querySelector<HTMLElement>(".menu-items");
  if (!items || !currentTarget.open) return;
  const left = currentTarget.getBoundingClientRect().right - items.offsetWidth;
  items.style.right = `${Math.min(left - EDGE, 0)}px`;
}

export function Menu({ label, icon, items }: MenuProps): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  const close = (): void => menu.current?.removeAttribute("open");

  useEffect(() => {
    const leave = (event: Event): void => {
      const inside = event.target instanceof Node && menu.current?.contains(event.target);
      const escaped = event instanceof KeyboardEvent && event.key === "Escape";
      if (inside && escaped) menu.current?.querySelector("summary")?.focus();
      if (!inside || escaped) close();
    };
    const kinds = ["pointerdown", "focusin", "keydown"];
    for (const kind of kinds) addEventListener(kind, leave);
    return () => {
      for (const kind of kinds) removeEventListener(kind, leave);
    };
  }, []);

  return (
    <details ref={menu} class="menu" onToggle={keepInSight}>
      <summary class={icon ? "icon-button" : "button"} aria-label={label} title={icon && label}>
        {icon ? <Icon name={icon} /> : label}
      </summary>
      <div class="menu-items">
        {items.map((item) => (
          <Button
            key={item.label}
            kind="quiet"
            disabled={item.disabled}
            onClick={() => {
              close();
              menu.current?.querySelector("summary")?.focus();
              item.run();
            }}
          >
            {item.label}
          </Button>
        ))}
      </div>
    </details>
  );
}
