import { InvalidInput, LIMITS, loadExperiment, planExperiment, readExperiment } from '@tailrun/experiment';
import { workbook } from '@tailrun/testing';
import { describe, expect, test } from 'vitest';
import { errorsOf } from './files';

const MARKET = `model: { type: black-scholes, asOf: 2027-01-04, spot: 1200, rate: 3%, volatility: 20% }
contract: { type: asian, right: call, strike: 1000, maturity: 1, monitoring: 2 }
estimator: mc
book: trades.csv
`;

function load(book, { more = '', overrides = [] as string[] } = {}) {
  const file = { name: 'trades', bytes: typeof book === 'string' ? Buffer.from(book) : book };
  return loadExperiment(MARKET + more, async () => file, { overrides });
}

async function refusal(book, options?) {
  const error = await load(book, options).catch((error) => error);
  expect(error).toBeInstanceOf(InvalidInput);
  return error.message;
}

/** The values that a column gives, under a first column of types. */
async function column(heading, cells, { type = 'european', delimiter = '\t', overrides = [] as string[] } = {}) {
  const lines = [['type', heading], ...cells.map((cell) => [type, `"${cell}"`])];
  const { points } = await load(lines.map((line) => line.join(delimiter)).join('\n'), { overrides });
  return points.map(({ parameters }) => Object.values(parameters)[1]);
}

const PLAIN = `id,type,right,strike,maturity,knock,lower,volatility
Zürich 1,european,put,1250.5,2027-12-17,,,0.225
T2,barrier,,1100,2027-06-03,out,900;950.5,
T2,barrier,,1100,2027-06-03,out,900;950.5,
`;
const GERMAN = `Optionen, Stand Januar;;;;;;;\r
;;;;;;;\r
ID;Type;Right ;STRIKE;Maturity;Knock;Lower;Model.Volatility\r
Zürich 1;European;P;1.250,50 €;17.12.2027;;;22,5 %\r
;;;;;;;\r
T2;Barrier;;1.100;03.06.2027;Out;"900;950,5";\r
T2;Barrier;;1\u00a0100;3. Jun 27;Out;900 950,5;\r
`;
const HEADINGS = PLAIN.split('\n')[0].split(',');
const barrier = (strike) => ['T2', 'barrier', null, strike, new Date('2027-06-03'), 'out', '900 950.5'];
const CELLS = [
  ['Options'],
  [],
  HEADINGS,
  [
    'Zürich 1',
    'european',
    'put',
    1250.5,
    new Date('2027-12-17'),
    null,
    { xml: 't="str"><f>""</f><v></v>' },
    { percent: 22.5 },
  ],
  barrier({ xml: '><f>1000*1.1</f><v>1100.0000000000002</v>' }),
  barrier({ xml: 't="inlineStr"><is><r><t>11</t></r><r><t>00</t></r></is>' }),
];

describe('a book', () => {
  test("has a point for each row, repeats included, with the file's values for its blanks", async () => {
    const { points, warnings } = await load(PLAIN);
    const knockOut = { type: 'barrier', right: 'call', strike: 1100, lower: [900, 950.5], monitoring: 2 };
    expect(points.map(({ point }) => point)).toMatchObject([
      { label: 'Zürich 1', model: { volatility: 0.225 }, contract: { right: 'put', maturity: '2027-12-17' } },
      { label: 'T2', model: { volatility: 0.2 }, contract: knockOut },
      { label: 'T2', contract: knockOut },
    ]);
    expect(warnings).toEqual([]);
  });

  test('gives a row the seeds of the same point written alone', async () => {
    const { points } = await load('id,strike,reference\nA,900,320.5');
    const alone = readExperiment(MARKET, { overrides: ['book=null', 'contract.strike=900'] });
    expect(points[0]).toMatchObject({ key: alone.points[0].key, extras: '', point: { reference: 320.5 } });
  });

  test('travels as rows in the spec, which plans the same', async () => {
    const plan = await load(PLAIN, { more: 'sweep: { model.spot: [1200, 1300] }' });
    expect(plan.points.map(({ point }) => point.model['spot'])).toEqual([1200, 1300, 1200, 1300, 1200, 1300]);
    expect(planExperiment(JSON.parse(JSON.stringify(plan.spec)))).toEqual(plan);
    expect((await load(JSON.stringify(plan.spec.book))).spec.book).toEqual(plan.spec.book);
    expect(errorsOf(() => readExperiment(MARKET))).toMatchObject([{ field: 'book', line: 4 }]);
  });

  test('keeps a row in every scenario, even where two come to the same point', async () => {
    const { points } = await load('type,strike\nasian,900', { more: 'sweep: { simulation.steps: [1, 2] }' });
    expect(points.map(({ key }) => key)).toEqual([points[0].key, points[0].key]);
  });

  test('that is long lets other work go on while it is planned', async () => {
    let turns = 0;
    let next = setImmediate(function count() {
      turns++;
      next = setImmediate(count);
    });
    await load(JSON.stringify(new Array(1000).fill({ strike: 900 })));
    clearImmediate(next);
    expect(turns).toBeGreaterThanOrEqual(3);
  });

  test('gives way to an override, and says so', async () => {
    const { points, warnings } = await load(PLAIN, { overrides: ['model.volatility=30%'] });
    expect(points.map(({ point }) => point.model['volatility'])).toEqual([0.3, 0.3, 0.3]);
    expect(warnings).toMatchObject([{ code: 'book-overridden' }]);
  });

  test.each([
    ['semicolons, decimal commas and a title', GERMAN],
    ['Windows-1252', Buffer.from(GERMAN.replace('€', '\x80'), 'latin1')],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
    [
      'a sep line, and spaces before quotes',
      `sep=,\n${PLAIN.replace('1250.5', '"1,250.5"').replace(/,(?!250)/g, ', ')}`,
    ],
    ['a total', `${PLAIN}Total,,,3450.5,,,,\n`],
    ['xlsx', workbook({ Notes: [['Nothing here']], Trades: CELLS })],
    ['xlsx from an old Mac', workbook({ Trades: CELLS }, { countsFrom1904: true })],
    [
      'xlsx with merged cells',
      workbook(
        { Trades: CELLS.with(5, barrier(1100).with(5, null)) },
        { afterRows: '<mergeCells><mergeCell ref="F5:F6"/></mergeCells>' },
      ),
    ],
  ])('reads the same with %s', async (_, book) => {
    expect((await load(book)).spec).toEqual((await load(PLAIN)).spec);
  });
});

describe('a cell', () => {
  test.each([
    [
      ['1,250', '0.5'],
      [1250, 0.5],
    ],
    [
      ['1,250', '0,5'],
      [1.25, 0.5],
    ],
    [
      ['1.250', '1.000.000'],
      [1250, 1e6],
    ],
    [
      ["1'250.5", '1 250', '$1,00,000', '1.5E+03', '１２'],
      [1250.5, 1250, 1e5, 1500, 12],
    ],
  ])('holds the numbers %j', async (cells, numbers) => expect(await column('strike', cells)).toEqual(numbers));

  test('holds a negative number as accountants write it', async () => {
    expect(await column('rate', ['(0.5%)', '0.005-', '−0,5%'])).toEqual([-0.005, -0.005, -0.005]);
  });

  test('takes the percent sign from its heading', async () => {
    expect(await column('Volatility (%)', ['22.5', '0.5'])).toEqual([0.225, 0.005]);
  });

  test('holds a date in any common form', async () => {
    const cells = [
      '17.12.2027',
      '17-Dec-27',
      '17DEC2027',
      'Dec 17, 2027',
      '17/12/27',
      '17-déc.-27',
      '2027/12/17 00:00',
      '20271217',
    ];
    expect(await column('maturity', cells)).toEqual(cells.map(() => '2027-12-17'));
  });

  test("has the order of day and month that the book's other dates show, or that is stated", async () => {
    expect(await column('maturity', ['03/04/2027', '17/12/2027'])).toEqual(['2027-04-03', '2027-12-17']);
    expect(await column('maturity', ['03/04/2027', '12/17/2027'])).toEqual(['2027-03-04', '2027-12-17']);
    expect(await column('maturity', ['03/04/2027'], { overrides: ['book.dates=month-first'] })).toEqual(['2027-03-04']);
  });

  test('follows its own column, where columns differ', async () => {
    const { points } = await load('strike;notional\n1.250;1.000\n0.5;1.000.000');
    expect(points[0].point.contract).toMatchObject({ strike: 1.25, notional: 1000 });
  });

  test('holds one past fixing, or one monitoring date, as a list', async () => {
    const options = { type: 'asian' };
    expect(await column('pastFixings', ['1190', '990 995'], options)).toEqual([[1190], [990, 995]]);
    const cells = ['12', 'Continuous', '6m', '0.5', '17 Jun 2027', '3M 17.06.2027'];
    const times = [12, 'continuous', ['6M'], [0.5], ['2027-06-17'], ['3M', '2027-06-17']];
    expect(await column('monitoring', cells, options)).toEqual(times);
  });

  test('holds a list or a curve', async () => {
    const { points } = await load(
      'type\tknock\tlower\trate\nbarrier\tin\t[900, 950]\t{ times: [1Y], zeroRates: [2%] }',
    );
    expect(points[0].point).toMatchObject({ contract: { lower: [900, 950] }, model: { rate: { zeroRates: [0.02] } } });
  });

  test('keeps the quotes in its text', async () => {
    const { points } = await load('id,strike\n12" pipe,1\n"a, ""b""", "2"');
    expect(points.map(({ point }) => point.label)).toEqual(['12" pipe', 'a, "b"']);
  });

  test('takes a field out with null', async () => {
    expect((await load('type,strike\nlookback,null')).points[0].point.contract).not.toHaveProperty('strike');
  });
});

test.each([
  [
    'strike,Counterparty,Trade date,Trader,Notes,Delta\n900,a,b,c,d,e',
    'unknown-columns',
    '"Counterparty", "Trade date", "Trader", "Notes", "Delta"',
  ],
  ['maturity\n03.04.2027', 'book-dates', 'read as 2027-04-03'],
  ['id,strike\na,"1,250"', 'book-decimal', 'read as 1250'],
  ['id,strike\na,900\nPrinted on Monday,', 'book-blank-row', 'row 3'],
  ['spot,1300\nid,strike\na,900', 'book-title', 'row 1'],
  ['rate\n1.5\n1.8', 'percent-sign', 'row 2, column A: model.rate: 1.5 is read as 150%'],
  [
    workbook({
      Old: [['strike'], [1]],
      New: [
        ['id', 'strike'],
        ['a', 2],
      ],
    }),
    'book-sheet',
    '"New" is read, and not "Old"',
  ],
])('what is doubtful gets a warning, in case %#', async (book, code, words) => {
  expect((await load(book)).warnings).toEqual([{ code, message: expect.stringContaining(words) }]);
});

describe('a refusal', () => {
  const withCell = (xml) =>
    workbook({
      Trades: [
        ['id', 'strike'],
        ['a', { xml }],
      ],
    });

  test.each([
    ['id,maturity\na,03/04/2027', /^trades: row 2, column B: contract.maturity: .*day and month could be swapped/],
    ['maturity\n17/12/2027\n12/17/2027\n03/04/2027', /^trades: row 4.*written both ways/],
    ['id;strike\na;1.250', /row 2, column B.*1\.250 or 1250.*book\.decimal/],
    ['maturity\n46738', /date 2027-12-17/],
    ['maturity\n31/02/2027', /row 2, column A/],
    ['type,strike\n\neuropean,-5', /^trades: row 3, column B: contract.strike: must be at least 0/],
    ['id,strike\na,105%', /row 2, column B.*percentage/],
    ['id,strike\na,1,250.5\nb,900', /^trades: row 2, column C: This row has 3 cells/],
    ['id,strike\n"a,900\nb,900', /row 2: .*quote/],
    [
      'type,knock,lower\nbarrier,,900\neuropean,,\nbarrier,,800',
      /^trades: row 2, column B: contract.knock: is required. Likewise row 4.$/,
    ],
    ['type,lower\neuropean,900', /row 2, column B.*european has no lower/],
    ['type,knock,lower\nbarrier,out,1 050', /between values or between thousands/],
    ['type,strike\nswaption,900', /^[^\n]*Unknown type "swaption". Use european, [^\n]*$/],
    ['type,knock,lower\nbarrier,out,"80,85"', /two values or one/],
    ['type\nCall', /under the heading right/],
    ['id,strkie\na,900', /^trades: row 1, column B: .*Did you mean strike\?/],
    ['id,Vol\na,20%', /Did you mean volatility\?/],
    ['id,Strike price\na,900', /Did you mean strike\?/],
    ['id,model.strike\na,900', /Did you mean contract.strike\?/],
    ['strike,contract.strike\n1,2', /sets this too/],
    ['id,strike\n', /no rows/],
    ['', /is empty/],
    ['a,b\n1,2', /No heading names a field/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls file/],
    [withCell('t="e"><f>NA()</f><v>#N/A</v>'), /row 2, column B.*#N\/A/],
    [withCell('><f>1+1</f><v/>'), /row 2, column B.*no stored result/],
    [withCell('s="2"><v>1.05</v>'), /"105%" is a percentage/],
    [withCell('><v>1</v>').subarray(0, 900), /not a sound xlsx/],
  ])('names the cause, in case %#', async (book, message) => expect(await refusal(book)).toMatch(message));

  test('names a path that the sweep sets too', async () => {
    expect(await refusal('strike\n900', { more: 'sweep: { contract.strike: [1] }' })).toMatch(
      /column A.*The sweep has/,
    );
  });

  /** With the unpacked size that the archive's directory states for the sheet. */
  function stating(size) {
    const bytes = Buffer.from(withCell('><v>1</v>'));
    bytes.writeUInt32LE(size, bytes.indexOf('PK\x01\x02') + 24);
    return bytes;
  }

  test.each([
    ['33,554,432 bytes', () => Buffer.alloc(LIMITS.bookBytes + 1, 'a')],
    ['100,000 rows', () => `strike\n${'1\n'.repeat(LIMITS.points + 200)}`],
    ['32,767 characters', () => `id,strike\n${'1'.repeat(1e6)}x,1`],
    ['1,000 columns', () => `strike${',a'.repeat(LIMITS.bookColumns)}\n1`],
    ['1,048,577 lines', () => `strike\n1${'\n'.repeat(LIMITS.bookLines)}`],
    ['134,217,728 bytes once unpacked', () => stating(LIMITS.unpackedBookBytes)],
    ['too many bytes', () => stating(10)],
  ])('names the limit: %s', async (limit, book) => expect(await refusal(book())).toContain(limit));
});
