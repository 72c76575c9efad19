export type Settings = Record<string, string>;

/** What results depend on, and a provider, a database or a role may have set otherwise. */
const PINNED: Settings = {
  // At 0 or less, a double is printed to 15 digits, in JSON too.
  extra_float_digits: '3',
  // The driver reads dates in no other style.
  DateStyle: 'ISO, MDY',
  TimeZone: 'UTC',
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  transform_null_equals: 'off',
};

/** A statement that has waited for a lock must see what the lock's holder wrote. */
const ISOLATION = 'ISOLATION LEVEL READ COMMITTED';

/** So that the server frees the slot and the locks of a client that has vanished, in half a minute and not two hours. */
const KEEPALIVE: Settings = { tcp_keepalives_idle: '10', tcp_keepalives_interval: '2' };

/** The SQL that pins the settings of a connection that has a server process to itself. */
export function pinForSession(settings: Settings): string {
  const assignments = assign('SESSION', { ...PINNED, ...KEEPALIVE, ...settings });
  return `SET SESSION CHARACTERISTICS AS TRANSACTION ${ISOLATION}; ${assignments}`;
}

/** The SQL that begins a transaction and pins its settings, which leaves nothing behind for a pooler's next client. */
export function beginPinned(settings: Settings): string {
  return `BEGIN ${ISOLATION}; ${assign('LOCAL', { ...PINNED, ...settings })}`;
}

function assign(scope: 'SESSION' | 'LOCAL', settings: Settings): string {
  return Object.entries(settings)
    .map(([name, value]) => `SET ${scope} ${name} = '${value}'`)
    .join('; ');
}
