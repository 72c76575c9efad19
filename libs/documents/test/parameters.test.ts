import { expect, it } from 'vitest';
import { fieldAt } from '../src';

const point = { parameters: { 'model.spots.0': 90 }, interval: [0.12345, 2], reference: null, model: { type: 'kou' } };

it.each([
  ['parameters.model.spots.0', '90'],
  ['interval.0', '0.123'],
  ['model.type', 'kou'],
  ['reference.price', ''],
])('shows %s as "%s"', (path, text) => expect(fieldAt(point, path)).toBe(text));
