import trueWidth from 'string-width';
import { expect, it } from 'vitest';
import { stringWidth } from '../src/terminal/width';

it('agrees with Unicode on every character that its short cut could take, and on wide ones', () => {
  const characters = Array.from({ length: 0x2400 }, (_, code) => String.fromCharCode(code));
  const texts = [...characters.map((character) => `a${character}b`), '\x1b[1m1 ± 2\x1b[22m', '価格', '👩‍🔬', '©\ufe0f'];
  expect(texts.filter((text) => stringWidth(text) !== trueWidth(text))).toEqual([]);
});
