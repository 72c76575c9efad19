import { LIMITS, planExperiment, readExperiment } from '@tailrun/experiment';
import { describe, expect, test } from 'vitest';
import { BASE, CONTRACT, errorsOf, ESTIMATOR, MODEL, read, refusal, sweepOf } from './files';

const clean = read(BASE);

describe('defaults', () => {
  test('come from the file name and the interface', () => {
    expect(readExperiment(BASE, { file: 'studies/tail risk.yaml' })).toMatchObject({
      name: 'tail risk',
      tags: [],
      runs: 50,
      seed: 1,
      commonRandomNumbers: false,
      priority: 0,
      timeoutSeconds: 3600,
      warnings: [],
    });
    expect(clean.points[0].point.model).toEqual({
      type: 'black-scholes',
      spot: 100,
      rate: 0.05,
      volatility: 0.2,
      dividend: 0,
    });
  });

  test('0 is an ordinary seed', () => expect(read(`${BASE}seed: 0`).seed).toBe(0));

  test.each([
    ['{ relativeError: 1% }', { relativeError: 0.01, min: 10, max: 1000 }],
    ['{ relativeError: 0.1, max: 5 }', { relativeError: 0.1, min: 5, max: 5 }],
    ['{ relativeError: 0.1, min: 2000 }', { relativeError: 0.1, min: 2000, max: 2000 }],
  ])('runs: %s', (runs, expected) => expect(read(`${BASE}runs: ${runs}`).runs).toEqual(expected));

  test('the spec runs again as it stands, after a trip through JSON', () => {
    const plan = read(
      sweepOf('model.volatility: { from: 10%, to: 30%, step: 10% }', 'estimator: [MC, subset]'),
      'seed=7',
    );
    expect(planExperiment(JSON.parse(JSON.stringify(plan.spec)))).toEqual(plan);
  });
});

describe('numbers', () => {
  test.each([
    ['1e3', 1000],
    ['1E6', 1e6],
    ['1_000_000', 1e6],
    ['1 000 000', 1e6],
    ['"2000"', 2000],
    ["' 2.5e3 '", 2500],
    ['+3000', 3000],
  ])('samples: %s', (written, samples) => {
    expect(read(BASE.replace('1000', written)).points[0].point.estimator.samples).toBe(samples);
  });

  test.each([
    ['1e-3', 0.001],
    ['7%', 0.07],
    ['1.1 %', 0.011],
    ['−0.5%', -0.005],
    ['.03', 0.03],
  ])('rate: %s', (written, rate) => expect(read(BASE.replace('0.05', written)).points[0].point.model.rate).toBe(rate));

  test.each([
    ['in braces', BASE.replace('0.05', '0,05'), 1, 'write 0.05'],
    [
      'in a block',
      `${CONTRACT}\n${ESTIMATOR}\nmodel:\n  type: black-scholes\n  spot: 100\n  rate: 0,2\n  volatility: 0.2`,
      6,
      'write 0.2',
    ],
    ['before a percent sign', BASE.replace('0.05', '2,5%'), 1, 'write 2.5%'],
    ['between thousands', BASE.replace('1000', '1,000,000'), 3, 'write 1000000.'],
    ['that could be either', BASE.replace('110', '1,100'), 2, 'write 1100 or 1.100'],
    ['in a list', sweepOf('model.volatility: [0,1, 0,2]'), 5, 'commas inside its numbers'],
    ['in a list of one', sweepOf('contract.strike: [100,000]'), 5, 'commas inside its numbers'],
    ['in a range', sweepOf('model.rate: { from: 0, to: 0,5, count: 3 }'), 5, 'write 0.5'],
  ])('a comma %s is refused with its cause', (_, text, line, cause) => {
    expect(refusal(text)).toMatchObject([{ line, message: expect.stringContaining(cause) }]);
  });

  test('commas without spaces still separate the values of a list', () => {
    expect(read(sweepOf('contract.strike: [90,100,110]')).points).toHaveLength(3);
  });

  test.each([
    ['110', '110%', 'percentage'],
    ['110', '.inf', 'finite'],
    ['110', '1e999', 'finite'],
    ['1000', '10.5', 'whole number'],
    ['110', '[100, 110]', 'under sweep as contract.strike'],
    ['110', '', 'missing'],
  ])('%s as "%s" is refused', (from, to, cause) => {
    expect(refusal(BASE.replace(from, to))).toMatchObject([{ message: expect.stringContaining(cause) }]);
  });

  test('a volatility of 20 asks whether 20% was meant', () => {
    expect(refusal(BASE.replace('0.2', '20'))).toMatchObject([
      { field: 'model.volatility', line: 1, message: expect.stringContaining('20%') },
    ]);
  });

  test('a name or tag that looks like a number keeps its spelling', () => {
    expect(read(`${BASE}name: 1.10\ntags: [2026, 007, true]`)).toMatchObject({
      name: '1.10',
      tags: ['2026', '007', 'true'],
    });
  });
});

describe('a file as people save it gives the clean plan', () => {
  const json = JSON.stringify(clean.spec, null, '\t');
  const utf16 = Buffer.from(BASE, 'utf16le');
  test.each(
    Object.entries({
      'byte-order mark': Buffer.from(`\ufeff${BASE}`),
      'UTF-16 LE': Buffer.from(`\ufeff${BASE}`, 'utf16le'),
      'UTF-16 BE': Buffer.from(`\ufeff${BASE}`, 'utf16le').swap16(),
      'UTF-16 without a mark': utf16,
      CRLF: BASE.replaceAll('\n', '\r\n'),
      CR: BASE.replaceAll('\n', '\r'),
      'no-break spaces': BASE.replaceAll(' ', '\u00a0'),
      'comments and markers': `# a study\n---\n${BASE.replaceAll('\n', ' # why\n')}...\n`,
      'a Markdown fence': `\`\`\`yaml\n${BASE}\`\`\`\n`,
      'full-width letters': BASE.replace('call', 'ｃａｌｌ'),
      'a closing separator': `${BASE}---\n`,
      'anchors and a merge': `x-market: &market { spot: 1, rate: 0.05 }\nx-spot: &spot 100\n${BASE.replace('spot: 100, rate: 0.05', '<<: *market, spot: *spot')}`,
      'JSON on one line': JSON.stringify(clean.spec),
      'JSON with tabs': json,
      'JSON with trailing commas': json.replace(/\n\t*}/g, ',$&'),
      'JSON with comments': `// a study\n${json.replace('"model"', '/* "x": 1, */ "model"').replace('100,', '100, // now')}`,
      'letter case': BASE.replace('black-scholes', 'Black_Scholes').replace('call', 'CALL').replace('spot', 'Spot'),
      'stray spaces': BASE.replace('european', '" european "').replace('strike', '"strike "'),
      'typographic quotes': BASE.replace('call', '“call”'),
      'empty sections': `${BASE}sweep:\nsimulation:\ntags:\n`,
    }),
  )('%s', (_, source) => expect(read(source)).toEqual(clean));

  test('Windows-1252', () => {
    const bytes = Buffer.concat([Buffer.from(`${BASE}name: `), Buffer.from([0x80, 0x20, 0x63, 0x61, 0x66, 0xe9])]);
    expect(read(bytes)).toMatchObject({ name: '€ café', warnings: [{ code: 'guessed-encoding' }] });
  });

  test('a stray byte spoils only its own line', () => {
    expect(read(Buffer.concat([Buffer.from(`${BASE}name: café\n# `), Buffer.from([0xe9])])).name).toBe('café');
  });
});

describe('errors', () => {
  test('all come at once, in the order of the file, each with its place and a suggestion', () => {
    const text = [
      'model:',
      '  type: black-scholes',
      '  spot: -100',
      '  rate: 0.05',
      '  volatilty: 0.2',
      '  rate: 0.06',
      'contract: { type: europaen, right: cal, strike: 110, maturity: 1 }',
      ESTIMATOR,
      'sed: 3',
      'runs: 0',
      'sweep:',
      '  contract.strik: [1, 2]',
      '  model.dividend: []',
    ].join('\n');
    const errors = refusal(text);
    expect(errors.every(({ file }) => file === 'study.yaml')).toBe(true);
    expect(errors.map(({ line, message }) => [line, message])).toEqual(
      [
        [3, '0'],
        [5, 'Did you mean volatility?'],
        [6, 'also on line 4'],
        [7, 'Did you mean european?'],
        [7, 'Did you mean call?'],
        [9, 'Did you mean seed?'],
        [10, 'from 1 to'],
        [12, 'Did you mean contract.strike?'],
        [13, 'empty'],
      ].map(([line, words]) => [line, expect.stringContaining(words)]),
    );
    expect(errors[1]).toMatchObject({ field: 'model.volatilty', column: 3 });
  });

  test.each([
    ['', 'empty'],
    ['- 1', 'not an experiment'],
    [`tags: [${'"" '.repeat(60)}]`, 'lack commas'],
    [JSON.stringify(clean.spec).replace('{', '{"name":"twice",'), 'repeated'],
    [`${BASE}---\n${BASE}`, 'second YAML document'],
    ['model:\n\ttype: kou', 'Indent with spaces'],
    [`${BASE}name: "open`, 'not valid YAML'],
    [`${BASE}name: *nowhere`, 'no complete anchor'],
    [`${BASE}tags: &loop [*loop]`, 'no complete anchor'],
    [`${BASE}name: "a\\0b"`, 'cannot be stored'],
    [`${BASE}name: "\\ud800"`, 'cannot be stored'],
    [`${BASE}__proto__: { runs: 1 }`, 'Unknown key'],
    [`${BASE}Seed: 1\nseed: 2`, 'repeated'],
    [`${BASE}seed: 9007199254740993`, 'whole number'],
    [`${BASE}runs: { relativeError: 0.1, min: 9, max: 3 }`, 'above max'],
    [`${BASE}runs: { min: 9 }`, 'share between 0 and 1'],
    [BASE.replace('rate: 0.05', 'rate:0.05'), 'a colon and a space'],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0]), 'not a text file'],
  ])('%j', (text, cause) => expect(refusal(text)).toMatchObject([{ message: expect.stringContaining(cause) }]));

  test('a missing field or section is named, at the section that lacks it', () => {
    expect(refusal(BASE.replace('strike: 110,', ''))).toMatchObject([{ line: 2, field: 'contract.strike' }]);
    expect(refusal(`${MODEL}\n${ESTIMATOR}`)).toMatchObject([{ field: 'contract' }]);
  });
});

describe('limits are named', () => {
  const laughs = Array.from({ length: 12 }, (_, n) => `x-${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`).join('\n');
  const range = '{ from: 1, to: 2, count: 10000 }';
  test.each(
    Object.entries({
      '4,194,304 bytes': BASE + '#'.repeat(LIMITS.fileBytes),
      'more than 16 deep': `${BASE}tags: ${'['.repeat(1e5)}`,
      'limit of 100,000 values': sweepOf(`model.spot: [${'1, '.repeat(1e5)}]`),
      'more lines than': BASE + '\n'.repeat(LIMITS.lines),
      'limit of 200,000': `x-0: &a0 1\n${laughs}`,
      '1,000,000,000,000 points, and the limit is 100,000': sweepOf(
        ...['model.spot', 'contract.strike', 'contract.maturity'].map((path) => `${path}: ${range}`),
      ),
      'at least 1e300 points': sweepOf('model.spot: { from: 1, to: 2, step: 1e-300 }'),
      'to 1,000,000, which is the limit': `${BASE}runs: 1e7`,
      'the limit is 100,000,000': `${sweepOf(`model.spot: ${range}`)}runs: 1e6`,
      '200 characters': `${BASE}name: ${'n'.repeat(201)}`,
    }),
  )('%s', (limit, text) => expect(refusal(text)).toMatchObject([{ message: expect.stringContaining(limit) }]));

  test('a parsed value that holds itself is too deep', () => {
    const value = { tags: [] };
    value.tags.push(value);
    expect(errorsOf(() => planExperiment(value))[0].message).toContain('16 deep');
  });

  test('a flood of errors is cut short', () => {
    const errors = refusal(BASE + Array.from({ length: 500 }, (_, n) => `key${n}: 1\n`).join(''));
    expect(errors).toHaveLength(101);
    expect(errors.at(-1).message).toContain('stopped at 100');
  });
});
