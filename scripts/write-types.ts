// Writes dist/index.d.ts. The input types derive from the zod schemas, which sit in definitions that name most of the
// library, so they are spelt out as plain types, and whatever only they needed is dropped.
import { mkdirSync, writeFileSync } from 'node:fs';
import { generateDtsBundle } from 'dts-bundle-generator';
import { format } from 'prettier';
import ts from 'typescript';

const OUTPUT = 'dist/index.d.ts';
const IN_FULL = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias;

/** The declarations that a module's exports need, as one file. */
function bundle(filePath: string): string {
  const entry = { filePath, output: { noBanner: true, exportReferencedTypes: false } };
  return generateDtsBundle([entry], { preferredConfigPath: 'tsconfig.base.json' })[0];
}

/** Each `z.input<…>` and `z.output<…>` of a concrete schema that a type alias is made of. */
function inferredTypes(node: ts.Node): ts.TypeNode[] {
  if (ts.isTypeReferenceNode(node) && /^z\.(input|output|infer)$/.test(node.typeName.getText())) return [node];
  if (ts.isStatement(node) && !(ts.isTypeAliasDeclaration(node) && !node.typeParameters)) return [];
  return node.getChildren().flatMap(inferredTypes);
}

/** The text of a declaration file, with what zod infers replaced by what it comes to. */
function spellOut(file: string): string {
  const program = ts.createProgram([file], { strict: true, module: ts.ModuleKind.Preserve, types: [] });
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(file) as ts.SourceFile;
  let { text } = source;
  // From the end, so that the positions of the others still hold.
  for (const node of inferredTypes(source).reverse()) {
    const plain = checker.typeToString(checker.getTypeFromTypeNode(node), undefined, IN_FULL);
    text = `${text.slice(0, node.getStart())}(${plain})${text.slice(node.end)}`;
  }
  return text;
}

mkdirSync('dist', { recursive: true });
writeFileSync(OUTPUT, bundle('libs/pricing/src/library.ts'));
writeFileSync(OUTPUT, spellOut(OUTPUT));
// The first bundle numbered the names that it had twice, as in Schedule$1. Their namesakes are gone now.
const declarations = bundle(OUTPUT).replace(/(?<=\w)\$\d+/g, '');
writeFileSync(OUTPUT, await format(declarations, { parser: 'typescript', singleQuote: true, printWidth: 120 }));
