import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { role } from "../api/client";
import { type Paging, useAction } from "../api/hooks";
import { number } from "../format";
import { Icon, type IconName } from "./icons";
import { Notice } from "./status";

interface IconButtonProps {
  icon: IconName;
  label: string;
  disabled?: boolean;
  onClick: () => void;
}

export function IconButton({ icon, label, ...rest }: IconButtonProps) {
  return (
    <button type="button" class="button square" aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

interface AdminButtonProps {
  icon?: IconName;
  look?: "primary" | "danger";
  busy?: boolean;
  onClick: () => void;
  children: ComponentChildren;
}

/** For what changes the server's state: a reader sees it, but cannot press it. */
export function AdminButton({ icon, look, busy, onClick, children }: AdminButtonProps) {
  const allowed = role.value === "admin";
  return (
    <button
      type="button"
      class={`button ${look ?? ""}`}
      disabled={!allowed}
      aria-busy={busy}
      title={allowed ? undefined : "This needs the admin token"}
      onClick={() => busy || onClick()}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

/** Sends one request; a refusal is shown right below. */
export function ActionButton({
  action,
  ...rest
}: Omit<AdminButtonProps, "onClick"> & { action(): Promise<unknown> }) {
  const { busy, error, run } = useAction();
  return (
    <>
      <AdminButton busy={busy} onClick={() => run(action)} {...rest} />
      {error && <Notice tone="bad">{error.message}</Notice>}
    </>
  );
}

export function Search({
  label,
  value,
  onInput,
}: {
  label: string;
  value: string;
  onInput(text: string): void;
}) {
  return (
    <label class="search">
      <Icon name="search" />
      <input
        id="search"
        type="search"
        aria-label={label}
        placeholder={label}
        autocomplete="off"
        value={value}
        onInput={(event) => onInput(event.currentTarget.value)}
      />
      <kbd>/</kbd>
    </label>
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  options: Record<Value, ComponentChildren>;
  value: string;
  onChange(value: Value): void;
}

export function Select<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>) {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {Object.entries<ComponentChildren>(options).map(([key, text]) => (
        <option key={key} value={key}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function Switch<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>) {
  return (
    <fieldset class="switch" aria-label={label}>
      {Object.entries<ComponentChildren>(options).map(([key, text]) => (
        <button key={key} type="button" aria-pressed={key === value} onClick={() => onChange(key as Value)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

export function Pager({ paging: { offset, size, total, turnTo } }: { paging: Paging }) {
  if (total <= size) return null;
  return (
    <div class="pager">
      <span>
        {number(offset + 1)}–{number(Math.min(offset + size, total))} of {number(total)}
      </span>
      <IconButton
        icon="previous"
        label="Previous page"
        disabled={offset === 0}
        onClick={() => turnTo(offset - size)}
      />
      <IconButton
        icon="next"
        label="Next page"
        disabled={offset + size >= total}
        onClick={() => turnTo(offset + size)}
      />
    </div>
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>("[data-first]")?.focus();
    return () => {
      if (opener instanceof HTMLElement) queueMicrotask(() => opener.focus());
    };
  }, []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <header>
        <h2>{title}</h2>
        <IconButton icon="close" label="Close" onClick={onClose} />
      </header>
      {children}
    </dialog>
  );
}
