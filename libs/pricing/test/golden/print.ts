// Prints the hashes that this machine and Node compute. With --store, they become the expected ones instead.
import { goldenHashes } from './hashes';
import { storeHashes } from './store';

if (process.argv.includes('--store')) {
  const changed = storeHashes(new URL('hashes.json', import.meta.url), goldenHashes());
  console.log([...changed, `${changed.length} hashes changed.`].join('\n'));
} else {
  console.log(JSON.stringify(goldenHashes(), null, 2));
}
