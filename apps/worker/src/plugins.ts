import type { ContractPlugin } from '@tailrun/pricing';

export async function loadPlugins(files: readonly string[]): Promise<ContractPlugin[]> {
  if (files.length > 0) throw new Error('This build cannot load plug-ins');
  return [];
}
