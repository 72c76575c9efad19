// Loads users' own contracts from files. Every process that plans or computes does so, and this needs no Nest.
import { InvalidInput } from '@tailrun/experiment';
import { isContractPlugin, sectionSchemas, type ContractPlugin } from '@tailrun/pricing';

/** The contracts that the files export, each with its module's hash. Throws InvalidInput for a file that is unfit. */
export async function loadPlugins(files: readonly string[]): Promise<ContractPlugin[]> {
  const plugins: ContractPlugin[] = [];
  for (const file of files) {
    for (const plugin of await loadFile(file)) {
      if (plugins.some(({ type, hash }) => type === plugin.type && hash === plugin.hash)) continue;
      plugins.push(plugin);
      assertDistinctTypes(plugins, file);
    }
  }
  return plugins;
}

async function loadFile(file: string): Promise<ContractPlugin[]> {
  // On demand, so that no one without plug-ins waits for a JavaScript parser.
  const { importPluginModule } = await import('./plugin-module');
  const { exports, hash } = await importPluginModule(file);
  const plugins = new Set(Object.values(exports).flat().filter(isContractPlugin));
  if (plugins.size > 0) return [...plugins].map((plugin) => ({ ...plugin, hash }));
  throw new InvalidInput([
    { file, message: 'The plug-in exports no contract. Write: export default defineContract({ … })' },
  ]);
}

function assertDistinctTypes(plugins: readonly ContractPlugin[], file: string): void {
  try {
    sectionSchemas({ plugins });
  } catch (error) {
    throw new InvalidInput([{ file, message: (error as Error).message }]);
  }
}
