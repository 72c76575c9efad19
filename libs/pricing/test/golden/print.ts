// Prints the hashes that this machine and Node compute. With --store, they also become the expected ones.
import { writeFileSync } from 'node:fs';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { goldenHashes } from './hashes';

const text = `${JSON.stringify({ engine: ENGINE_VERSION, hashes: goldenHashes() }, null, 2)}\n`;
process.stdout.write(text);
if (process.argv.includes('--store')) writeFileSync(new URL('hashes.json', import.meta.url), text);
