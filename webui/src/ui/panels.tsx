// The frames of which views are made.
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Paging, Resource } from "../api/hooks";
import { number } from "../format";
import { href } from "../state/place";
import { Pager } from "./controls";
import { Icon } from "./icons";
import { Pending, type Tone } from "./status";

interface DetailProps {
  kind: string;
  title: string;
  badges?: ComponentChildren;
  back?: string;
  children: ComponentChildren;
}

/** The panel to the right of the map. */
export function Detail({ kind, title, badges, back, children }: DetailProps) {
  return (
    <section class="panel detail" aria-label="Details">
      <header>
        <div>
          <small>{kind}</small>
          <h2>{title}</h2>
          {badges && <div class="badges">{badges}</div>}
        </div>
        <a class="button square" href={back ?? href("")} aria-label="Close" title="Close (Esc)" data-back>
          <Icon name="close" />
        </a>
      </header>
      <div class="body">{children}</div>
    </section>
  );
}

interface ListProps<Item> {
  title: string;
  action?: ComponentChildren;
  filters: ComponentChildren;
  page: Resource<Item[]> & { paging: Paging };
  empty: string;
  children: (item: Item) => ComponentChildren;
}

/** The panel to the left of the map. */
export function ListPanel<Item>({ title, action, filters, page, empty, children }: ListProps<Item>) {
  const body = useRef<HTMLDivElement>(null);
  // A new page begins at its top.
  useEffect(() => body.current?.scrollTo(0, 0), [page.paging.offset]);
  return (
    <section class="panel list" aria-label={title}>
      <header>
        <h2>
          {title} <span class="total">{page.data && number(page.paging.total)}</span>
        </h2>
        {action}
      </header>
      <div class="filters">{filters}</div>
      <div class="body" ref={body}>
        <Pending resource={page} />
        {page.data?.length === 0 && <p class="hint">{empty}</p>}
        <Rows>{page.data?.map(children)}</Rows>
      </div>
      <Pager paging={page.paging} />
    </section>
  );
}

export function Section({
  title,
  total,
  children,
}: {
  title: string;
  total?: number;
  children: ComponentChildren;
}) {
  return (
    <section class="section" aria-label={title}>
      <h3>
        {title} {total !== undefined && <span class="total">{number(total)}</span>}
      </h3>
      {children}
    </section>
  );
}

function walkRows(event: KeyboardEvent) {
  const row = (event.target as HTMLElement).closest("li");
  const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.querySelector<HTMLElement>("a, button")?.focus();
}

export function Rows({ children }: { children: ComponentChildren }) {
  return (
    <ul class="rows" onKeyDown={walkRows}>
      {children}
    </ul>
  );
}

export interface RowProps {
  href: string;
  title: string;
  tone?: Tone;
  aside?: ComponentChildren;
  note?: string;
  current?: boolean;
  /** Told when the pointer or the keyboard comes to it, and when it leaves. */
  onPoint?: (on: boolean) => void;
}

export function Row({ href, title, tone, aside, note, current, onPoint }: RowProps) {
  return (
    <li>
      <a
        class="row"
        href={href}
        aria-current={current || undefined}
        onPointerEnter={() => onPoint?.(true)}
        onPointerLeave={() => onPoint?.(false)}
        onFocus={() => onPoint?.(true)}
        onBlur={() => onPoint?.(false)}
      >
        {tone && (
          <span class={`tone ${tone}`}>
            <Icon name={tone} />
          </span>
        )}
        <b title={title}>{title}</b>
        <span class="aside">{aside}</span>
        {note && (
          <span class="note" title={note}>
            {note}
          </span>
        )}
      </a>
    </li>
  );
}

/** Names and values; those without a value are left out. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }) {
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Figures({ figures }: { figures: Record<string, string> }) {
  return (
    <dl class="figures">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function LinkTo({ view, name }: { view: string; name: string }) {
  return <a href={href(view, name)}>{name}</a>;
}

export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: string[];
  children: ComponentChildren;
}) {
  return (
    <div class="table">
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column}>{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
