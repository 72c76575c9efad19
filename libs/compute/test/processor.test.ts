import { expect, it } from 'vitest';
import { describeProcessor } from '../src/processor';

const X64 = 'processor\t: 0\ncpu family\t: 25\nmodel\t\t: 17\nmodel name\t: AMD EPYC\n';

it.each([
  ['Intel(R) Xeon(R) Gold 6148 CPU @ 2.40GHz', 'x64', X64, 'Intel Xeon Gold 6148'],
  ['AMD EPYC 7763 64-Core Processor', 'x64', X64, 'AMD EPYC 7763'],
  ['Apple M2', 'arm64', '', 'Apple M2'],
  ['AMD EPYC', 'x64', X64, 'AMD EPYC (25/17)'],
  ['Intel(R) Xeon(R) CPU @ 2.20GHz', 'x64', '', 'Intel Xeon'],
  ['unknown', 'arm64', 'CPU part\t: 0xd4f\n', 'arm64 (0xd4f)'],
  ['', 'arm64', '', 'arm64'],
])('names the processor "%s"', (model, arch, cpuInfo, kind) => {
  expect(describeProcessor(model, arch, cpuInfo)).toBe(kind);
});
