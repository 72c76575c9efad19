// What users write to add a contract. It is public, so it holds plain values only and may grow but never change.
import type { Time } from '../calendar';

/** One simulated path. Index 0 of each list is today, and index i is the i-th monitoring date. */
export interface Path {
  /** The spots of the first or only asset. The list is overwritten for the next path. */
  readonly spots: readonly number[];
  /** The spots of each asset. */
  readonly assets: readonly (readonly number[])[];
  /** In years. */
  readonly times: readonly number[];
  /** What 1 paid on a date grows to by maturity. Multiply an early payment by it. */
  readonly toMaturity: readonly number[];
}

interface Bounds {
  /** Inclusive. */
  min?: number;
  /** Inclusive. */
  max?: number;
}

/** A field of a plug-in in an experiment file. One without a default is required. `AnyParameter` has all the types. */
export type Parameter = { description?: string } & (
  | ({ type: 'number'; default?: number; percent?: boolean } & Bounds)
  | ({ type: 'numbers'; default?: readonly number[]; percent?: boolean } & Bounds)
  | ({ type: 'integer'; default?: number } & Bounds)
  | { type: 'boolean'; default?: boolean }
  | { type: 'choice'; default?: string; choices: readonly string[] }
);

/** A time may be written as years, a tenor or a date, and reaches the plug-in as years. Later releases add types. */
export type AnyParameter =
  | Parameter
  | { type: 'text'; default?: string; description?: string }
  | { type: 'time'; default?: Time; description?: string };

export type ParameterTable = Readonly<Record<string, AnyParameter>>;

type ValueOf<Field extends AnyParameter, TimeValue = number> = Field extends { choices: readonly (infer Choice)[] }
  ? Choice
  : {
      number: number;
      numbers: readonly number[];
      integer: number;
      boolean: boolean;
      choice: string;
      text: string;
      time: TimeValue;
    }[Field['type']];

/** The values of a model's or an estimator's parameters at one point, with the defaults filled in. */
export type ValuesOf<Table extends ParameterTable> = string extends keyof Table
  ? object
  : { readonly [Name in keyof Table]: ValueOf<Table[Name]> };

/** The fields that every own contract has. */
export interface Schedule {
  /** In years. */
  maturity: number;
  /** The number of dates. `path.times` says when they are. */
  monitoring: number;
}

/** The values of a contract's parameters at one point, with the defaults filled in. */
export type ParameterValues<Table extends ParameterTable> = string extends keyof Table
  ? Readonly<Schedule>
  : Readonly<Schedule & { [Name in keyof Table]: ValueOf<Table[Name]> }>;

/** What `defineContract` takes. Its functions must depend on their arguments alone. */
export interface OwnContract<
  Type extends string = string,
  Table extends ParameterTable = Readonly<Record<string, Parameter>>,
> {
  /** Its name in experiments, in lower case with hyphens. */
  type: Type;
  /** How many assets it is written on. The default is 1. */
  assets?: number | 'any';
  parameters?: Table;
  /** Says why parameters do not fit together, or with the model's number of assets. Returns nothing if they do. */
  check?(parameters: ParameterValues<Table>, assets: number): string | undefined;
  /** What the path pays at maturity, before discounting. It may be negative. */
  payoff(path: Path, parameters: ParameterValues<Table>): number;
  /**
   * How far the path is from paying, in any unit: 0 or less if it pays. It guides the rare-event estimators.
   * `ams` also asks it of unfinished paths, whose spots end with the coming date at the current spot.
   */
  shortfall?(path: Path, parameters: ParameterValues<Table>): number;
}

/** What `defineContract` returns, and `estimate` takes in `plugins`. `Input` is the `contract` of a point that uses it. */
export interface ContractPlugin<Input = { type: string; [field: string]: unknown }> extends OwnContract {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~input'?: Input;
}

type Defaulted<Table> = { [Name in keyof Table]: Table[Name] extends { default: unknown } ? Name : never }[keyof Table];

/** Parameters as a point writes them, where those with a default may be left out. */
export type ParameterInputs<Table extends ParameterTable> = {
  [Name in Exclude<keyof Table, Defaulted<Table>>]: ValueOf<Table[Name], Time>;
} & { [Name in Defaulted<Table>]?: ValueOf<Table[Name], Time> };

/** A contract as a point writes it. */
export type OwnInput<Type extends string, Table extends ParameterTable> = {
  type: Type;
  maturity: number;
  monitoring: number;
} & ParameterInputs<Table>;
