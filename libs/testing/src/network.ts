// A network of our own: a namespace with a bridge for the services, and one namespace for each worker.
// None of them has a route to anywhere else, and the machine's own network is not touched.
import { execFileSync } from 'node:child_process';
import { findLinuxTool } from './system-packages';

export const HUB_ADDRESS = '10.76.0.1';

function ip(line: string): void {
  execFileSync(findLinuxTool('ip', 'iproute2'), line.split(' '), { stdio: ['ignore', 'ignore', 'inherit'] });
}

export class Network {
  readonly hub: string;

  constructor(
    private readonly prefix: string,
    readonly hosts: number,
  ) {
    this.hub = `${prefix}-hub`;
  }

  namespaceOf(host: number): string {
    return `${this.prefix}-${host}`;
  }

  create(): void {
    ip(`netns add ${this.hub}`);
    ip(`-n ${this.hub} link set lo up`);
    // A bridge otherwise takes the address of one of its ports, and would change it at a cut.
    ip(`-n ${this.hub} link add hub address 02:00:00:00:00:01 type bridge`);
    ip(`-n ${this.hub} address add ${HUB_ADDRESS}/24 dev hub`);
    ip(`-n ${this.hub} link set hub up`);
    for (let host = 0; host < this.hosts; host++) {
      const namespace = this.namespaceOf(host);
      ip(`netns add ${namespace}`);
      ip(`-n ${this.hub} link add port${host} type veth peer name eth0 netns ${namespace}`);
      ip(`-n ${this.hub} link set port${host} master hub up`);
      ip(`-n ${namespace} address add ${HUB_ADDRESS.replace(/1$/, String(10 + host))}/24 dev eth0`);
      ip(`-n ${namespace} link set eth0 up`);
    }
  }

  /** Packets vanish and no connection is closed, as when a switch fails. */
  cutOff(host: number): void {
    ip(`-n ${this.hub} link set port${host} nomaster`);
  }

  rejoin(host: number): void {
    ip(`-n ${this.hub} link set port${host} master hub`);
  }

  remove(): void {
    for (let host = 0; host < this.hosts; host++) ip(`netns delete ${this.namespaceOf(host)}`);
    ip(`netns delete ${this.hub}`);
  }
}
