import { useCallback, useEffect, useMemo } from 'react';
import { navigate, useSearch } from 'wouter/use-browser-location';

export function experimentHref({ id }: { id: string }): string {
  return `/experiments/${encodeURIComponent(id)}`;
}

export function pointHref(experiment: { id: string }, { index }: { index: number }): string {
  return `${experimentHref(experiment)}/points/${index}`;
}

export function compareHref(ids: readonly string[], baseline?: string): string {
  const settings = [...ids.map((id) => ['id', id]), ...(baseline ? [['baseline', baseline]] : [])];
  return `/compare?${new URLSearchParams(settings)}`;
}

type Settings = Readonly<Record<string, string | undefined>>;

/** A page's settings, kept in its address so that a link shows what its sender saw. An empty value is left out. */
export function useSettings({ replace = true } = {}): [Settings, (changes: Settings) => void] {
  const search = useSearch();
  const settings = useMemo(() => Object.fromEntries(new URLSearchParams(search)), [search]);
  const change = useCallback(
    (changes: Settings) => {
      const merged = Object.entries({ ...Object.fromEntries(new URLSearchParams(location.search)), ...changes });
      const query = String(new URLSearchParams(merged.flatMap(([name, value]) => (value ? [[name, value]] : []))));
      navigate(location.pathname + (query && `?${query}`), { replace });
    },
    [replace],
  );
  return [settings, change];
}

export function useTitle(title: string): void {
  useEffect(() => void (document.title = `${title} · tailrun`), [title]);
}
