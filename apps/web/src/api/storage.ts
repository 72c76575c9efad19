// A browser may forbid storage, or have it full. The page then works without a memory.

type Place = 'localStorage' | 'sessionStorage';

export function remembered(place: Place, key: string): string | undefined {
  try {
    return window[place].getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(place: Place, key: string, value: string | undefined): void {
  try {
    if (value === undefined) window[place].removeItem(key);
    else window[place].setItem(key, value);
  } catch {
    // The value is simply not kept.
  }
}
