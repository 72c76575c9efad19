import type { ReactNode } from 'react';
import { withWholeNumbers } from './whole-numbers';

/** A name and its value. Anything false is left out, so that a list may hold conditions. */
export type Fact = readonly [name: string, value: ReactNode] | false | null;

export function Facts({ facts, layout }: { facts: readonly Fact[]; layout: 'row' | 'list' }): ReactNode {
  return (
    <dl className={`facts ${layout}`}>
      {facts.map(
        (fact, index) =>
          fact && (
            <div key={index}>
              <dt>{fact[0]}</dt>
              <dd>{withWholeNumbers(fact[1])}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
