// A URL is edited as text, so that the driver reads all the rest of it just as the user wrote it.

/** The driver verifies under these too, but warns that its next major version will not. */
const VERIFYING_MODES = ['prefer', 'require', 'verify-ca'];
const UNVERIFIED_MODES = ['disable', 'no-verify'];

export interface DriverUrl {
  connectionString: string;
  /** The URL had libpq's `sslrootcert=system`, which the driver would take for a file. */
  trustsSystem: boolean;
}

export function driverUrl(url: string): DriverUrl {
  const parameters = parametersOf(url);
  const mode = parameters.get('sslmode') ?? '';
  if (parameters.get('sslrootcert') === 'system') {
    const rest = withParameter(url, 'sslrootcert', null);
    if (UNVERIFIED_MODES.includes(mode)) return { connectionString: rest, trustsSystem: false };
    return { connectionString: withParameter(rest, 'sslmode', 'verify-full'), trustsSystem: true };
  }
  const verifies = VERIFYING_MODES.includes(mode) && parameters.get('uselibpqcompat') !== 'true';
  return { connectionString: verifies ? withParameter(url, 'sslmode', 'verify-full') : url, trustsSystem: false };
}

/** The first schema of a `search_path` in the URL's `options`. */
export function schemaNamedIn(url: string): string | undefined {
  const options = parametersOf(url).get('options') ?? '';
  const [, quoted, bare] = [...options.matchAll(/search[_-]path=(?:"([^"]+)"|([^\s,\\]+))/gi)].at(-1) ?? [];
  return quoted ?? bare?.toLowerCase();
}

function split(url: string): [address: string, query: string] {
  const [, address, query] = /^([^?#]*)\??([^#]*)/.exec(url) as RegExpExecArray;
  return [address, query];
}

/** Of a repeated parameter the last counts, as it does for the driver. */
function parametersOf(url: string): Map<string, string> {
  return new Map(new URLSearchParams(split(url)[1]));
}

function withParameter(url: string, name: string, value: string | null): string {
  const [address, query] = split(url);
  const others = query.split('&').filter((pair) => pair && !new URLSearchParams(pair).has(name));
  return `${address}?${[...others, ...(value === null ? [] : [`${name}=${value}`])].join('&')}`;
}
