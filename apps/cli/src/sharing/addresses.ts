import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { badInput } from '../exit';

export interface Binding {
  /** What to listen on, in numerals. */
  address: string;
  /** What other machines can call, the likeliest first. Numerals too, since a name may mean something else to them. */
  reachableAt: string[];
}

const WILDCARD = /^(0\.0\.0\.0|[0:]+)$/;
/** These are valid only together with the name of an interface, which differs from machine to machine. */
const LINK_LOCAL = /^fe[89ab].:/i;

export async function bindingOf(host: string): Promise<Binding> {
  const address = (await addressesOf(host)).at(0);
  if (!address) throw badInput(`--host: "${host}" is neither an address nor a name that this machine knows.`);
  if (LINK_LOCAL.test(address)) throw badInput(`--host: ${address} is link-local. Give another address, or ::.`);
  if (!WILDCARD.test(address)) return { address, reachableAt: [address] };

  const own = Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter((entry) => !entry.internal && !LINK_LOCAL.test(entry.address))
    .filter(({ family }) => family === 'IPv4' || isIPv6(address))
    .sort((a, b) => a.family.localeCompare(b.family))
    .map((entry) => entry.address);
  if (own.length === 0) throw badInput(`--share: this machine has no network address that ${host} would listen on.`);
  const named = own.length > 1 ? (await addressesOf(hostname())).filter((each) => own.includes(each)) : [];
  return { address, reachableAt: [...new Set([...named, ...own])] };
}

async function addressesOf(name: string): Promise<string[]> {
  const found = name ? await lookup(name, { all: true }).catch(() => []) : [];
  return found.map(({ address }) => address);
}

/** As in a URL. */
export function hostAndPort(address: string, port: number | string): string {
  return `${isIPv6(address) ? `[${address}]` : address}:${port}`;
}
