// What users write to add a model. It is public, so it holds plain values only and may grow but never change.
import type { cashDividend, rateCurve } from '../fields';
import type { z } from 'zod';
import type { ParameterInputs, ParameterTable, ValuesOf } from './plugin';

/** The stretch of time that a step covers. Rates are continuously compounded, and are means over it. */
export interface TimeStep {
  /** Its start, in years from today. */
  readonly time: number;
  readonly dt: number;
  readonly rate: number;
  /** The rate less the dividend yield of the first or only asset. */
  readonly carry: number;
  /** The same for each asset. */
  readonly carries: readonly number[];
}

/** Today's spot of the first or only asset, those of all, and the model's own parameters. */
export type ModelValues<Table extends ParameterTable> = ValuesOf<Table> & {
  readonly spot: number;
  readonly spots: readonly number[];
};

/** What `defineModel` takes. Its functions must depend on their arguments alone. */
export interface OwnModel<
  Type extends string = string,
  Table extends ParameterTable = ParameterTable,
  Assets extends number | 'any' = number | 'any',
> {
  /** Its name in experiments, in lower case with hyphens. */
  type: Type;
  /** The default is 1. With any other, it has the fields `spots` and `dividends` in place of `spot` and `dividend`. */
  assets?: Assets;
  parameters?: Table;
  /** Says why parameters do not fit together. Returns nothing if they do. */
  check?(parameters: ModelValues<Table>): string | undefined;
  /** The standard normals that a step takes. The default is one for each asset. */
  drivers?: number | { count(parameters: ModelValues<Table>): number }['count'];
  /** The state today: the spots, and then whatever else a path must remember. The default is the spots. */
  start?(parameters: ModelValues<Table>): readonly number[];
  /** Moves `state` over one step, in place. A spot that it leaves at or below 0 stays at 0. */
  step(state: number[], normals: readonly number[], over: TimeStep, parameters: ModelValues<Table>): void;
}

/** What `defineModel` returns, and `estimate` takes in `plugins`. `Input` is the `model` of a point that uses it. */
export interface ModelPlugin<Input = { type: string; [field: string]: unknown }> extends OwnModel {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~model'?: Input;
  readonly '~input'?: never;
}

type RateInput = z.input<typeof rateCurve>;
type CashDividendInput = z.input<typeof cashDividend>;

/** A model as a point writes it. */
export type OwnModelInput<Type extends string, Table extends ParameterTable, Assets> = ParameterInputs<Table> & {
  type: Type;
  label?: string;
  asOf?: string;
  rate: RateInput;
} & ([Assets] extends [1]
    ? { spot: number; dividend?: RateInput; cashDividends?: CashDividendInput[] }
    : { spots: number[]; dividends?: RateInput[]; cashDividends?: (CashDividendInput & { asset: number })[] });
