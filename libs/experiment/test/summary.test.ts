import { pointResultSchema } from '@tailrun/documents';
import { firstWave, runsWanted, startSummary, summarisePoint } from '@tailrun/experiment';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normals, planned, run, summarise, times } from './samples';

const codes = (point) => point.warnings.map(({ code }) => code);
const near = (value) => expect.closeTo(value, 9);
const truth = (price) => ({ reference: { price, method: 'closed form' } });
const miss = () => run(0, { probability: 0, warnings: [{ code: 'no-hits', message: 'No path paid.' }] });
const failure = () => run(null, { error: 'It ran out of memory' });
const withInterval = (estimate, stdError, extra) =>
  run(estimate, { stdError, interval: [estimate - 1.96 * stdError, estimate + 1.96 * stdError], ...extra });

describe('statistics', () => {
  test('match a sample worked on paper', () => {
    const runs = [2, 4, 4, 6].map((x, i) =>
      withInterval(x, 1, { cpuSeconds: i + 1, discretisationBias: 0.1, probability: x / 10, reused: i === 0 }),
    );
    const stdError = Math.sqrt(8 / 3 / 4);
    const halfWidth = 3.182446305284 * stdError + 0.1;
    expect(summarise(runs, truth(4.5))).toMatchObject({
      runs: 4,
      failed: 0,
      reused: 1,
      mean: 4,
      variance: near(8 / 3),
      stdError: near(stdError),
      interval: [near(4 - halfWidth), near(4 + halfWidth)],
      discretisationBias: 0.1,
      cv: near(Math.sqrt(8 / 3) / 4),
      relativeError: near(stdError / 4),
      probability: { mean: near(0.4), cv: near(Math.sqrt(8 / 3) / 4) },
      cpuSeconds: { total: 10, mean: 2.5, median: 2.5, p95: near(3.85) },
      pathSteps: 1000,
      workVariance: near(2.5 / 6),
      reference: { price: 4.5, bias: -0.5, z: near(-0.5 / stdError), rmse: near(1.5), coverage: 0.75 },
      warnings: [{ code: 'discretisation-bias' }],
    });
  });

  test('widen the interval by the size of the bias, whatever its sign', () => {
    const biased = (...biases) => summarise(biases.map((discretisationBias, i) => run(i + 1, { discretisationBias })));
    expect(biased(-30, 10).discretisationBias).toBe(10);
    expect(biased(-30, 10).interval).toEqual(biased(10, 10).interval);
  });

  test('keep their accuracy for tiny prices and for tiny spreads', () => {
    expect(summarise([1e-200, 2e-200, 3e-200]).cv).toBeCloseTo(0.5, 12);
    expect(summarise([1e9 + 1, 1e9 + 2, 1e9 + 3]).variance).toBeCloseTo(1, 9);
  });

  test('are null where nothing is known', () => {
    expect(summarise([], truth(1))).toMatchObject({
      runs: 0,
      mean: null,
      discretisationBias: null,
      reference: { price: 1, bias: null },
      warnings: [],
    });
    expect(summarise([3])).toMatchObject({
      mean: 3,
      variance: null,
      stdError: null,
      interval: null,
      warnings: [{ code: 'one-run' }],
    });
    expect(summarise([1, run(2, { discretisationBias: null })]).discretisationBias).toBeNull();
  });

  test('are always a valid document, with no NaN', () => {
    const estimate = fc.oneof(fc.constantFrom(0, 1, -1, null), fc.double({ min: -1e200, max: 1e200, noNaN: true }));
    fc.assert(
      fc.property(fc.array(estimate, { maxLength: 15 }), fc.constantFrom(0, 1), (estimates, price) => {
        const target = { relativeError: 0.1, min: 2, max: 5 };
        const point = summarise(
          estimates.map((x) => run(x)),
          { ...truth(price), target },
        );
        expect(pointResultSchema.safeParse(point).error).toBeUndefined();
        expect(JSON.stringify(point.warnings)).not.toMatch(/NaN|Infinity|undefined/);
      }),
      { seed: 2, numRuns: 500 },
    );
  });

  test('sound runs cover the truth 95% of the time, and seldom warn', () => {
    const normal = normals(3);
    const points = times(4000, () =>
      summarise(
        times(20, () => withInterval(10 + normal(), 1)),
        truth(10),
      ),
    );
    const covering = points.filter(({ interval }) => interval[0] < 10 && 10 < interval[1]);
    expect(Math.abs(covering.length / 4000 - 0.95)).toBeLessThan(0.012);
    expect(points.filter(({ warnings }) => warnings.length > 0).length).toBeLessThan(0.006 * 4000);
  });
});

describe('warnings', () => {
  test('no hits: a mean of 0 and no error bar', () => {
    const point = summarise(times(50, miss), truth(1e-9));
    expect(point).toMatchObject({
      mean: 0,
      variance: null,
      stdError: null,
      interval: null,
      cv: null,
      workVariance: null,
    });
    expect(point.warnings).toEqual([{ code: 'no-hits', message: expect.stringContaining('auto estimator') }]);
  });

  test('few hits, and some misses among many hits, read differently', () => {
    expect(codes(summarise([...times(47, miss), 1, 2, 1]))).toEqual(['few-hits']);
    expect(summarise([...times(3, miss), ...times(47, (i) => 1 + (i % 3))]).warnings).toEqual([
      { code: 'runs-without-hits', message: expect.stringContaining('3 of 50 runs') },
    ]);
  });

  test('a few runs carry the mean', () => {
    expect(summarise([...times(48, () => 1), 30, 40]).warnings).toEqual([
      { code: 'dominant-runs', message: expect.stringContaining('2 of 50 runs') },
    ]);
  });

  test('failed runs are left out, and their cause is shown', () => {
    expect(summarise([1, failure(), 3])).toMatchObject({
      runs: 2,
      failed: 1,
      mean: 2,
      warnings: [{ code: 'failed-runs', message: expect.stringMatching(/1 of 3 runs failed.*out of memory/) }],
    });
  });

  test("the runs' own are folded by code", () => {
    const warned = (x) => run(x, { warnings: [{ code: 'collapse', message: `Only ${x} ancestors.` }] });
    expect(summarise([1, warned(2), warned(3)]).warnings).toEqual([
      { code: 'collapse', message: 'In 2 of 3 runs: Only 2 ancestors.' },
    ]);
  });

  test('a mean off the reference warns, unless the reported bias explains it', () => {
    const biased = (discretisationBias) => times(50, (i) => run(11 + (i % 2), { discretisationBias }));
    expect(codes(summarise(biased(0), truth(10)))).toEqual(['off-reference']);
    expect(summarise(biased(null), truth(10)).warnings[0].message).toContain('simulation.steps');
    expect(codes(summarise(biased(1.4), truth(10)))).toEqual(['discretisation-bias']);
  });

  test('a bias widens the interval whatever its sign, and warns only when it is large and clear of its noise', () => {
    const withBias = (bias) => summarise(times(50, (i) => run(10 + (i % 2), { discretisationBias: bias(i) })));
    const [above, below] = [withBias(() => 0.2), withBias(() => -0.2)];
    expect(below.discretisationBias).toBe(0.2);
    expect(below.interval).toEqual(above.interval);
    expect(codes(below)).toEqual(['discretisation-bias']);
    expect(codes(withBias(() => 0.04))).toEqual([]);
    expect(codes(withBias((i) => (i % 2 ? 3.2 : -2.8)))).toEqual([]);
  });

  test('intervals that are too narrow warn', () => {
    const normal = normals(4);
    expect(
      codes(
        summarise(
          times(100, () => withInterval(10 + normal(), 0.5)),
          truth(10),
        ),
      ),
    ).toEqual(['low-coverage']);
  });

  test('exact runs raise no alarm through rounding, but do when they are wrong', () => {
    const exact = times(49, (i) => run(0.1 + (i % 2) * 2e-17, { stdError: 1e-10, interval: [0.1, 0.1] }));
    expect(summarise(exact, truth(0.1 + 1e-15))).toMatchObject({
      variance: 0,
      stdError: 0,
      cv: 0,
      reference: { z: null, coverage: 1 },
      warnings: [],
    });
    expect(codes(summarise(exact, truth(0.11)))).toContain('off-reference');
  });

  test('noisy runs that agree by chance are not taken for exact', () => {
    expect(summarise(times(2, () => withInterval(1e-5, 1e-5)))).toMatchObject({
      stdError: null,
      warnings: [{ code: 'no-spread' }],
    });
  });
});

describe('waves', () => {
  const target = { relativeError: 0.01, min: 10, max: 1000 };

  function runToTarget(next) {
    const runs = [];
    const waves = [];
    for (let wanted = firstWave(target); wanted > runs.length; wanted = runsWanted(target, summarise(runs))) {
      waves.push(wanted);
      while (runs.length < wanted) runs.push(next());
    }
    return { waves, point: summarise(runs, { target }) };
  }

  test('reach the target in few waves and with few runs to spare, and the interval still covers', () => {
    const normal = normals(5);
    const outcomes = times(1000, () => runToTarget(() => run(1 + 0.1 * normal())));
    const share = (holds) => outcomes.filter(holds).length / outcomes.length;
    expect(share(({ point }) => point.relativeError <= 0.01 && point.warnings.length === 0)).toBe(1);
    expect(share(({ waves }) => waves.length <= 5)).toBeGreaterThan(0.98);
    expect(share(({ point }) => point.runs < 160)).toBeGreaterThan(0.9);
    expect(share(({ point }) => point.interval[0] < 1 && 1 < point.interval[1])).toBeGreaterThan(0.93);
  });

  test('zeros never converge, and reaching max warns', () => {
    const { waves, point } = runToTarget(miss);
    expect(waves).toEqual([10, 40, 160, 640, 1000]);
    expect(codes(point)).toEqual(['no-hits', 'max-runs']);
  });

  test('exact runs stop at the first wave', () => expect(runToTarget(() => run(2)).waves).toEqual([10]));

  test('a failure holds the point', () => {
    expect(runsWanted(target, summarise([...times(9, (i) => run(i)), failure()]))).toBe(10);
  });

  test('a count is one wave', () =>
    expect([runsWanted(3, summarise([])), runsWanted(3, summarise(times(3, miss)))]).toEqual([3, 3]));

  test('a bias above the target warns', () => {
    expect(codes(runToTarget(() => run(1, { discretisationBias: 0.02 })).point)).toEqual(['bias-above-target']);
  });
});

test('only runs that gave an estimate can mix engines', () => {
  const [old, present] = [{ engine: '1' }, { engine: '2' }];
  const runs = [run(1, old), run(2, old)];
  expect(codes(summarise([...runs, { ...failure(), ...present }]))).toEqual(['failed-runs']);
  expect(summarise([...runs, run(6, present)])).toMatchObject({ mean: 3, warnings: [{ code: 'mixed-engines' }] });
});

test('times from several kinds of processor are said to be so, and an unknown kind is no further one', () => {
  const on = (...processors) => summarise(processors.map((processor, i) => run(1 + i, { processor })));
  expect(on(null, null).cpuSeconds).not.toHaveProperty('processors');
  expect(on('Xeon', null, 'Xeon')).toMatchObject({ cpuSeconds: { processors: ['Xeon'] }, warnings: [] });
  expect(on('Xeon', 'EPYC', 'Xeon')).toMatchObject({
    cpuSeconds: { processors: ['EPYC', 'Xeon'] },
    warnings: [{ code: 'mixed-processors', message: expect.stringContaining('EPYC, Xeon') }],
  });
});

describe('advice', () => {
  const advice = (estimator, extra) => {
    const point = { ...planned, point: { ...planned.point, estimator } };
    const runs = times(50, (i) => withInterval(1 + i / 1000, 0.001, { discretisationBias: null, ...extra }));
    const { warnings } = summarisePoint(point, runs, truth(2));
    const found = warnings.filter(({ code }) => ['off-reference', 'low-coverage'].includes(code));
    expect(found).toHaveLength(2);
    return found.map(({ message }) => message.split('. ').slice(1).join('. '));
  };
  const twice = (text) => [text, text];

  test.each(['infinite-variance', 'missed-region'])('blames neither steps nor samples after %s', (code) => {
    expect(advice({ type: 'mc', samples: 10 }, { warnings: [{ code, message: '' }] })).toEqual(
      twice('More runs, samples or steps would not help. Use the auto estimator.'),
    );
  });

  test('names only what the estimator takes, and does not trust the interval across runs when the mean is off', () => {
    const exact = { discretisationBias: 0 };
    expect(advice({ type: 'auto', samples: 10 }, exact)).toEqual(twice('Raise estimator.samples.'));
    expect(advice({ type: 'mlmc', relativeTolerance: 0.01 }, exact)).toEqual(
      twice('Use the auto estimator, or lower the tolerance and raise estimator.maxPathSteps.'),
    );
  });
});

test('a summary of many runs is the same however many were expected', () => {
  const runs = times(60_000, (i) => run(1 + (i % 3), { cpuSeconds: i, probability: i < 55_000 ? 0.5 : 0.2 }));
  const whole = summarise(runs);
  expect(whole.mean).toBeCloseTo(2, 10);
  expect(whole.variance).toBeCloseTo(((2 / 3) * 60_000) / 59_999, 10);
  expect(whole.probability.mean).toBeCloseTo(0.475, 10);
  expect(whole.cpuSeconds.median).toBe(29_999.5);

  // Workers may have stored more than the dispatcher has counted.
  const summariser = startSummary(planned, 3);
  for (const one of runs) summariser.add(one);
  expect(summariser.finish()).toEqual(whole);
});
