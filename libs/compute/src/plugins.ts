// Loads users' own models, contracts, estimators and programs from files. Every process that plans or computes does so, and this needs no Nest.
import { InvalidInput } from '@tailrun/experiment';
import { isPlugin, sectionOf, sectionSchemas, type AnyPlugin } from '@tailrun/pricing';
import { loadProgram } from './programs/manifest';

/** The plug-ins that the files define, each with its file's hash. Throws InvalidInput for a file that is unfit. */
export async function loadPlugins(files: readonly string[]): Promise<AnyPlugin[]> {
  const plugins: AnyPlugin[] = [];
  for (const file of files) {
    for (const plugin of await loadFile(file)) {
      if (plugins.some((other) => isSame(other, plugin))) continue;
      plugins.push(plugin);
      assertDistinctTypes(plugins, file);
    }
  }
  return plugins;
}

function isSame(a: AnyPlugin, b: AnyPlugin): boolean {
  return a.type === b.type && a.hash === b.hash && sectionOf(a) === sectionOf(b);
}

async function loadFile(file: string): Promise<AnyPlugin[]> {
  if (/\.(ya?ml|json)$/i.test(file)) return [loadProgram(file)];
  // On demand, so that no one without plug-ins waits for a JavaScript parser.
  const { importPluginModule } = await import('./plugin-module');
  const { exports, hash } = await importPluginModule(file);
  const plugins = new Set(Object.values(exports).flat().filter(isPlugin));
  if (plugins.size > 0) return [...plugins].map((plugin) => ({ ...plugin, hash }));
  throw new InvalidInput([
    {
      file,
      message:
        'The plug-in exports no contract, model or estimator. Write, for one: export default defineContract({ … })',
    },
  ]);
}

function assertDistinctTypes(plugins: readonly AnyPlugin[], file: string): void {
  try {
    sectionSchemas({ plugins });
  } catch (error) {
    throw new InvalidInput([{ file, message: (error as Error).message }]);
  }
}
