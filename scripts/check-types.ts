// What `npm run check:package` asks of the package's index.d.ts.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const RELEASED = 'e2e/released-types';

/** All that index.d.ts may declare without exporting it under that name. */
const UNEXPORTED = `ModelInput ContractInput EstimatorInput FirstModel FirstContract Risk
  Bounds Defaulted InputOf OwnInput ParameterTable ParameterValues Schedule ValueOf WithTimes
  CashDividendInput EstimatorInputOf ModelInputOf ModelValues OwnEstimatorInput OwnModelInput ParameterInputs RateInput
  ValuesOf WithLabel`.split(/\s+/);

/** `project` is a folder in which the package is installed. */
export function checkOnlyPublicTypes(project: string): void {
  const text = readFileSync(join(project, 'node_modules/tailrun/dist/index.d.ts'), 'utf8');
  const { importedFiles, typeReferenceDirectives } = ts.preProcessFile(text);
  const imported = [...importedFiles, ...typeReferenceDirectives].map(({ fileName }) => fileName);
  assert.deepEqual(imported, [], 'index.d.ts depends on another package');

  const declared = [...text.matchAll(/^(?:declare )?(?:abstract )?[a-z]+(?<!export) ([\w$]+)/gm)];
  const names = declared.map(([, name]) => name).sort();
  assert.deepEqual(names, UNEXPORTED.toSorted(), 'index.d.ts has internal names');
}

export function checkReleasedTypes(project: string): void {
  cpSync(RELEASED, project, { recursive: true });
  const checks = readdirSync(RELEASED).filter((name) => name.endsWith('.check.ts'));
  assert.notDeepEqual(checks, []);
  for (const exactOptionalPropertyTypes of [false, true]) {
    const program = ts.createProgram(
      checks.map((name) => join(project, name)),
      { strict: true, exactOptionalPropertyTypes, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] },
    );
    const errors = ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost({}));
    assert.ok(errors === '', `A program that compiled against a release would no longer:\n${errors}`);
  }
}
