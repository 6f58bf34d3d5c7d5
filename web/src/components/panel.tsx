import { CircleAlert, type LucideIcon } from 'lucide-preact';
import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { Resource } from '../state/resource.ts';
import { Incomplete } from './incomplete.tsx';
import { Stale } from './stale.tsx';

interface PanelProps {
  title: string;
  subtitle?: string;
  actions?: ComponentChildren;
  class?: string;
  children: ComponentChildren;
}

export function Panel({ title, subtitle, actions, children, class: name = '' }: PanelProps): JSX.Element {
  const id = useId();
  return (
    <section class={`panel ${name}`} aria-labelledby={id}>
      <header class="panel-header">
        <div>
          <h2 id={id}>{title}</h2>
          {subtitle && <p class="muted small">{subtitle}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </section>
  );
}

interface EmptyProps {
  icon?: LucideIcon;
  title?: string;
  children?: ComponentChildren;
}

export function Empty({ icon: Icon, title, children }: EmptyProps): JSX.Element {
  return (
    <div class="empty">
      {Icon && <Icon size={24} />}
      {title && <strong>{title}</strong>}
      {children}
    </div>
  );
}

export function Problem({ children }: { children: ComponentChildren }): JSX.Element | null {
  if (!children) return null;
  return (
    <div class="problem" role="alert">
      <CircleAlert size={15} />
      <span>{children}</span>
    </div>
  );
}

export function Notes({ notes }: { notes: string[] }): JSX.Element | null {
  if (notes.length === 0) return null;
  return (
    <ul class="notes">
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}

export function Skeleton(): JSX.Element {
  return (
    <div class="skeleton" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

interface LoadedProps<T> {
  resource: Resource<T>;
  /** What to say of an empty list. */
  empty?: string;
  children(data: T): ComponentChildren;
}

/** A resource's loading, error and empty states. What has loaded stays on screen through a failed reload, marked as stale. */
export function Loaded<T>({ resource, empty, children }: LoadedProps<T>): JSX.Element {
  const [data, error] = [resource.data.value, resource.error.value];
  if (data !== undefined) {
    return (
      <>
        <Stale resource={resource} />
        <Incomplete answer={data} reload={() => resource.reload()} />
        {empty && Array.isArray(data) && data.length === 0 ? <Empty>{empty}</Empty> : children(data)}
      </>
    );
  }
  if (error === undefined) return <Skeleton />;
  return (
    <Problem>
      {error}{' '}
      <button type="button" class="link" onClick={() => resource.reload()}>
        Try again
      </button>
    </Problem>
  );
}
