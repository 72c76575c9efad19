/** Years, a tenor such as `'6M'`, or an ISO date such as `'2027-12-17'`. */
export type Time = number | string;
/** One thing wrong with a point. The path leads from the section, or from the point, to the field. */
export interface PointIssue {
  path: (string | number)[];
  message: string;
}
/** The model, contract, estimator or seed cannot be used. */
export declare class PointError extends Error {
  readonly issues: PointIssue[];
  readonly name = 'PointError';
  constructor(issues: PointIssue[]);
}
/** A run gave no usable estimate, and would give none again with the same seed. */
export declare class EstimateError extends Error {
  readonly name = 'EstimateError';
}
export interface Warning {
  code: string;
  /** What is wrong, in plain words, and what to try. */
  message: string;
}
type ContractInput =
  | {
      right: 'call' | 'put';
      strike: number;
      maturity: Time;
      type: 'european';
      notional?: number | undefined;
    }
  | {
      right: 'call' | 'put';
      strike: number;
      maturity: Time;
      type: 'digital';
      payout?: number | undefined;
      notional?: number | undefined;
    }
  | {
      right: 'call' | 'put';
      strike: number;
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      type: 'asian';
      average?: 'geometric' | 'arithmetic' | undefined;
      pastFixings?: number[] | undefined;
      notional?: number | undefined;
    }
  | {
      right: 'call' | 'put';
      strike: number;
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      type: 'asian-digital';
      payout?: number | undefined;
      average?: 'geometric' | 'arithmetic' | undefined;
      pastFixings?: number[] | undefined;
      notional?: number | undefined;
    }
  | {
      type: 'lookback';
      right: 'call' | 'put';
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      strike?: number | undefined;
      extremum?: number | undefined;
      notional?: number | undefined;
    }
  | {
      type: 'lookback-digital';
      strike: number;
      right: 'call' | 'put';
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      payout?: number | undefined;
      extremum?: number | undefined;
      notional?: number | undefined;
    }
  | {
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      knock: 'out' | 'in';
      type: 'barrier';
      right: 'call' | 'put';
      strike: number;
      rebate?: number | undefined;
      lower?: number | number[] | undefined;
      upper?: number | number[] | undefined;
      notional?: number | undefined;
    }
  | {
      monitoring: number | Time[] | 'continuous';
      maturity: Time;
      knock: 'out' | 'in';
      type: 'touch';
      payout?: number | undefined;
      paidAt?: 'maturity' | 'touch' | undefined;
      lower?: number | number[] | undefined;
      upper?: number | number[] | undefined;
      notional?: number | undefined;
    }
  | {
      type: 'spread';
      strike: number;
      maturity: Time;
      notional?: number | undefined;
    }
  | {
      type: 'outperformance-digital';
      strike: number;
      maturity: Time;
      notional?: number | undefined;
    }
  | {
      type: 'multistrike';
      strikes: number[];
      maturity: Time;
      notional?: number | undefined;
    }
  | {
      type: 'basket';
      right: 'call' | 'put';
      weights: number[];
      strike: number;
      maturity: Time;
      notional?: number | undefined;
    }
  | {
      type: 'pyramid';
      strikes: number[];
      strike: number;
      maturity: Time;
      notional?: number | undefined;
    }
  | {
      type: 'madonna';
      strikes: number[];
      strike: number;
      maturity: Time;
      notional?: number | undefined;
    };
/** The same point, seed and engine version give the same bits. Raise it when a release changes any estimate. */
export declare const ENGINE_VERSION: string;
/** One run's estimate of a named output. */
export interface OutputEstimate {
  estimate: number;
  stdError: number | null;
  /** The run's own 95% interval, for its sampling error alone. */
  interval: [number, number] | null;
}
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
export type Parameter = {
  description?: string;
} & (
  | ({
      type: 'number';
      default?: number;
      percent?: boolean;
    } & Bounds)
  | ({
      type: 'numbers';
      default?: readonly number[];
      percent?: boolean;
    } & Bounds)
  | ({
      type: 'integer';
      default?: number;
    } & Bounds)
  | {
      type: 'boolean';
      default?: boolean;
    }
  | {
      type: 'choice';
      default?: string;
      choices: readonly string[];
    }
);
/** A time may be written as years, a tenor or a date, and reaches the plug-in as years. Later releases add types. */
export type AnyParameter =
  | Parameter
  | {
      type: 'text';
      default?: string;
      description?: string;
    }
  | {
      type: 'time';
      default?: Time;
      description?: string;
    };
type ParameterTable = Readonly<Record<string, AnyParameter>>;
type ValueOf<Field extends AnyParameter, TimeValue = number> = Field extends {
  choices: readonly (infer Choice)[];
}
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
type ValuesOf<Table extends ParameterTable> = string extends keyof Table
  ? object
  : {
      readonly [Name in keyof Table]: ValueOf<Table[Name]>;
    };
interface Schedule {
  /** In years. */
  maturity: number;
  /** The number of dates. `path.times` says when they are. */
  monitoring: number;
}
type ParameterValues<Table extends ParameterTable> = string extends keyof Table
  ? Readonly<Schedule>
  : Readonly<
      Schedule & {
        [Name in keyof Table]: ValueOf<Table[Name]>;
      }
    >;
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
export interface ContractPlugin<
  Input = {
    type: string;
    [field: string]: unknown;
  },
> extends OwnContract {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~input'?: Input;
}
type Defaulted<Table> = {
  [Name in keyof Table]: Table[Name] extends {
    default: unknown;
  }
    ? Name
    : never;
}[keyof Table];
type ParameterInputs<Table extends ParameterTable> = {
  [Name in Exclude<keyof Table, Defaulted<Table>>]: ValueOf<Table[Name], Time>;
} & {
  [Name in Defaulted<Table>]?: ValueOf<Table[Name], Time>;
};
type OwnInput<Type extends string, Table extends ParameterTable> = {
  type: Type;
  maturity: number;
  monitoring: number;
} & ParameterInputs<Table>;
/** How some paths end, with one value for each. */
export interface Settlement {
  /** Discounted. */
  readonly payoffs: Float64Array;
  /** How far each is from paying, in the contract's own unit. It is 0 for those that pay, and for no others. */
  readonly shortfalls: Float64Array;
}
/** Paths that advance together. Every list that it gives is new, and has one value for each path. */
export interface Paths {
  readonly count: number;
  /** How many steps they have taken. */
  readonly step: number;
  /** Takes the next step, on `drivers` standard normals for each path. Paths lie one after another. */
  advance(normals: ArrayLike<number>): void;
  /** The current spots of an asset, by default the first. */
  spots(asset?: number): Float64Array;
  /** Ranks them at this step: one with a higher score is more likely to pay. */
  scores(): Float64Array;
  /** New paths with the same past as those at these indices, which may repeat. */
  copy(indices: ArrayLike<number>): Paths;
  /** After the last step. */
  settle(): Settlement;
}
/** Any model and contract, as a function of independent standard normals. */
export interface PricingProblem {
  readonly steps: number;
  /** The normals that a step takes. The first is the first asset's own. */
  readonly drivers: number;
  /** The normals that a path takes: steps × drivers. */
  readonly dimension: number;
  readonly assets: number;
  /** In years: 0, and then the end of each step. */
  readonly times: readonly number[];
  /** Takes whole paths to maturity. Each has its normals step by step, and paths lie one after another. */
  evaluate(normals: ArrayLike<number>): Settlement;
  /** So many paths, today. */
  start(count: number): Paths;
}
/** The run's seeded stream, which gives the same bits on every machine. */
export interface RandomStream {
  normals(count: number): Float64Array;
  /** Strictly between 0 and 1. */
  uniforms(count: number): Float64Array;
}
/** What an estimator of your own reports of one run. */
export interface OwnEstimate {
  /** The discounted price. */
  estimate: number;
  stdError?: number | null;
  /** The chance that the contract pays. */
  probability?: number | null;
  /** What it estimated beside the price, by name. */
  outputs?: Record<
    string,
    {
      estimate: number;
      stdError?: number | null;
    }
  >;
  /** Any JSON, which is stored with the run. */
  diagnostics?: Record<string, unknown>;
}
/** What `defineEstimator` takes. Its functions must depend on their arguments alone, and keep no list beyond a run. */
export interface OwnEstimator<Type extends string = string, Table extends ParameterTable = ParameterTable> {
  /** Its name in experiments, in lower case with hyphens. */
  type: Type;
  parameters?: Table;
  /** Says why parameters do not fit together. Returns nothing if they do. */
  check?(parameters: ValuesOf<Table>): string | undefined;
  run(
    given: {
      problem: PricingProblem;
      random: RandomStream;
    },
    parameters: ValuesOf<Table>,
  ): OwnEstimate;
}
/** What `defineEstimator` returns, and `estimate` takes in `plugins`. `Input` is the `estimator` of a point that uses it. */
export interface EstimatorPlugin<
  Input = {
    type: string;
    [field: string]: unknown;
  },
> extends OwnEstimator {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~estimator'?: Input;
  readonly '~input'?: never;
}
type OwnEstimatorInput<Type extends string, Table extends ParameterTable> = ParameterInputs<Table> & {
  type: Type;
  label?: string;
};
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
type ModelValues<Table extends ParameterTable> = ValuesOf<Table> & {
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
  drivers?:
    | number
    | {
        count(parameters: ModelValues<Table>): number;
      }['count'];
  /** The state today: the spots, and then whatever else a path must remember. The default is the spots. */
  start?(parameters: ModelValues<Table>): readonly number[];
  /** Moves `state` over one step, in place. A spot that it leaves at or below 0 stays at 0. */
  step(state: number[], normals: readonly number[], over: TimeStep, parameters: ModelValues<Table>): void;
}
/** What `defineModel` returns, and `estimate` takes in `plugins`. `Input` is the `model` of a point that uses it. */
export interface ModelPlugin<
  Input = {
    type: string;
    [field: string]: unknown;
  },
> extends OwnModel {
  /** Of the module that defines it. Empty where it was not loaded from a file. */
  hash: string;
  /** Never set: it carries `Input` for the type checker. */
  readonly '~model'?: Input;
  readonly '~input'?: never;
}
type RateInput =
  | number
  | {
      times: Time[];
      zeroRates?: number[] | undefined;
      discountFactors?: number[] | undefined;
    };
type CashDividendInput = {
  time: Time;
  amount?: number | undefined;
  share?: number | undefined;
};
type OwnModelInput<Type extends string, Table extends ParameterTable, Assets> = ParameterInputs<Table> & {
  type: Type;
  label?: string;
  asOf?: string;
  rate: RateInput;
} & ([Assets] extends [1]
    ? {
        spot: number;
        dividend?: RateInput;
        cashDividends?: CashDividendInput[];
      }
    : {
        spots: number[];
        dividends?: RateInput[];
        cashDividends?: (CashDividendInput & {
          asset: number;
        })[];
      });
/** What `defineModel`, `defineContract` or `defineEstimator` returns. */
export type AnyPlugin = ModelPlugin | ContractPlugin | EstimatorPlugin;
type InputOf<Plugin extends AnyPlugin> = NonNullable<Plugin['~input']>;
type ModelInputOf<Plugin> = NonNullable<Extract<Plugin, ModelPlugin>['~model']>;
type EstimatorInputOf<Plugin> = NonNullable<Extract<Plugin, EstimatorPlugin>['~estimator']>;
type Risk = {
  level: number;
  position: 'short' | 'long';
  drift?: number | undefined;
};
type EstimatorInput =
  | {
      type: 'auto';
      samples?: number | undefined;
    }
  | {
      type: 'mc';
      samples?: number | undefined;
    }
  | {
      type: 'antithetic';
      samples?: number | undefined;
    }
  | {
      type: 'control-variate';
      samples?: number | undefined;
    }
  | {
      type: 'qmc';
      samples?: number | undefined;
    }
  | {
      type: 'ams';
      samples?: number | undefined;
      discard?: number | undefined;
      discardCount?: number | undefined;
      score?: 'path' | 'analytic' | undefined;
    }
  | {
      type: 'subset';
      samples?: number | undefined;
      levelProbability?: number | undefined;
    }
  | {
      type: 'cross-entropy';
      samples?: number | undefined;
    }
  | {
      type: 'smc';
      samples?: number | undefined;
    }
  | {
      type: 'drift-is';
      samples?: number | undefined;
      drift?: number | number[] | undefined;
    }
  | {
      type: 'dynamic-is';
      samples?: number | undefined;
      mollification?: number | undefined;
    }
  | {
      type: 'universal-is';
      samples?: number | undefined;
    }
  | {
      type: 'adaptive-mc';
      tolerance?: number | undefined;
      relativeTolerance?: number | undefined;
      maxPathSteps?: number | undefined;
    }
  | {
      type: 'mlmc';
      levels?: number | undefined;
      samples?: number | undefined;
      tolerance?: number | undefined;
      relativeTolerance?: number | undefined;
      maxPathSteps?: number | undefined;
    }
  | {
      type: 'optimised-is';
      samples?: number | undefined;
      pilotSamples?: number | undefined;
      tune?: 'drift' | 'scale' | 'full' | 'drift-scale' | undefined;
    }
  | {
      type: 'mlmc-is';
      pilotSamples?: number | undefined;
      tune?: 'drift' | 'scale' | 'full' | 'drift-scale' | undefined;
      objective?: 'level' | 'difference' | undefined;
      tuneUpToLevel?: number | undefined;
      levels?: number | undefined;
      samples?: number | undefined;
      tolerance?: number | undefined;
      relativeTolerance?: number | undefined;
      maxPathSteps?: number | undefined;
    };
type ModelInput =
  | {
      type: 'black-scholes';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      volatility:
        | number
        | {
            times: Time[];
            volatilities: number[];
          };
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      type: 'heston';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      v0: number;
      kappa: number;
      theta: number;
      xi: number;
      rho: number;
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      type: 'kou';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      volatility: number;
      lambda: number;
      pUp: number;
      etaUp: number;
      etaDown: number;
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      type: 'merton';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      lambda: number;
      jumpMean: number;
      jumpVolatility: number;
      volatility: number;
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      type: 'bates';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      lambda: number;
      jumpMean: number;
      jumpVolatility: number;
      v0: number;
      kappa: number;
      theta: number;
      xi: number;
      rho: number;
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      type: 'local-volatility';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      times: Time[];
      strikes: number[];
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
      impliedVolatilities?: number[][] | undefined;
      localVolatilities?: number[][] | undefined;
    }
  | {
      type: 'rough-bergomi';
      spot: number;
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      hurst: number;
      eta: number;
      rho: number;
      forwardVariance: number;
      dividend?:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          }
        | undefined;
      cashDividends?:
        | {
            time: Time;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    }
  | {
      volatilities: (
        | number
        | {
            times: Time[];
            volatilities: number[];
          }
      )[];
      correlation: number | number[][];
      spots: number[];
      rate:
        | number
        | {
            times: Time[];
            zeroRates?: number[] | undefined;
            discountFactors?: number[] | undefined;
          };
      type: 'multi-black-scholes';
      dividends?:
        | (
            | number
            | {
                times: Time[];
                zeroRates?: number[] | undefined;
                discountFactors?: number[] | undefined;
              }
          )[]
        | undefined;
      cashDividends?:
        | {
            time: Time;
            asset: number;
            amount?: number | undefined;
            share?: number | undefined;
          }[]
        | undefined;
      asOf?: string | undefined;
    };
export type Simulation = Required<{
  scheme?: 'exact' | 'euler' | 'milstein' | 'qe' | undefined;
  steps?: number | undefined;
}>;
type WithTimes<Own> = Own extends {
  maturity: number;
}
  ? Omit<Own, 'maturity' | 'monitoring'> & {
      maturity: Time;
      monitoring: number | Time[];
    }
  : never;
type WithLabel<Section> = Section & {
  label?: string;
};
/** What to price and how, as a user writes it. Later releases add to it. */
export interface AnyPoint<Own = never, PluginModel = never, PluginEstimator = never> {
  model: WithLabel<ModelInput | PluginModel>;
  contract: WithLabel<ContractInput | Own | WithTimes<Own>> | Own;
  estimator?: WithLabel<EstimatorInput | PluginEstimator>;
  simulation?: Partial<Simulation>;
  /** Asks for derivatives of the price: delta, gamma, vega, rho, theta, or a path such as `model.kappa`. */
  greeks?: readonly string[];
  /** Asks for the outputs `valueAtRisk` and `expectedShortfall`. */
  risk?: Partial<Risk>;
  /** Names the point in an experiment. `estimate` lets it through. */
  label?: string;
  /** A price to judge the point by in an experiment. `estimate` lets it through, also as a result has it. */
  reference?:
    | number
    | {
        price: number;
      }
    | null;
}
export interface EstimateOptions<Plugin extends AnyPlugin = ContractPlugin> {
  /** A whole number below 2⁵³. The default is 1. */
  seed?: number;
  /** Models, contracts and estimators of your own. */
  plugins?: readonly Plugin[];
}
/** The result of one run. What is undefined is null. */
export interface RunEstimate {
  /** The discounted price. */
  estimate: number;
  stdError: number | null;
  /** The run's own 95% interval, for its sampling error alone. */
  interval: [number, number] | null;
  /** The estimated error from stepping through time, with its sign: 0 if exact, null if unknown. */
  discretisationBias: number | null;
  /** The chance that the contract pays. */
  probability: number | null;
  /** What it estimated beside the price, by name. It is left out if there is nothing. */
  outputs?: Record<string, OutputEstimate>;
  /** The run's cost, tuning included. */
  pathSteps: number;
  diagnostics: Record<string, unknown>;
  warnings: Warning[];
}
/**
 * One seeded run. The same point, seed and engine version give the same bits on every machine.
 * Throws a PointError for bad input, and an EstimateError if the run gives no finite estimate.
 */
export declare function estimate<Plugin extends AnyPlugin = never>(
  input: AnyPoint<InputOf<Plugin>, ModelInputOf<Plugin>, EstimatorInputOf<Plugin>>,
  options?: EstimateOptions<Plugin>,
): RunEstimate;
/** Makes a contract of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export declare function defineContract<
  const Type extends string,
  const Table extends ParameterTable = Record<never, never>,
>(contract: OwnContract<Type, Table>): ContractPlugin<OwnInput<Type, Table>>;
/** Makes a model of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export declare function defineModel<
  const Type extends string,
  const Table extends ParameterTable = Record<never, never>,
  const Assets extends number | 'any' = 1,
>(model: OwnModel<Type, Table, Assets>): ModelPlugin<OwnModelInput<Type, Table, Assets>>;
/** Makes an estimator of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export declare function defineEstimator<
  const Type extends string,
  const Table extends ParameterTable = Record<never, never>,
>(estimator: OwnEstimator<Type, Table>): EstimatorPlugin<OwnEstimatorInput<Type, Table>>;
/** Functions that give the same bits on every machine, as JavaScript's own do not. */
export declare const math: {
  readonly exp: (x: number) => number;
  readonly expm1: (x: number) => number;
  readonly log: (x: number) => number;
  readonly log1p: (x: number) => number;
  readonly pow: (base: number, exponent: number) => number;
  readonly sqrt: (x: number) => number;
  readonly sin: (x: number) => number;
  readonly cos: (x: number) => number;
  readonly atan2: (y: number, x: number) => number;
  /** The standard normal distribution function. */
  readonly cdf: (x: number) => number;
  /** Its inverse. */
  readonly quantile: (probability: number) => number;
};
/** The four first models, with a number for each rate. `AnyModel` has them all, with curves. */
type FirstModel =
  | ({
      spot: number;
      rate: number;
      dividend?: number | undefined;
    } & (
      | {
          type: 'black-scholes';
          volatility: number;
        }
      | {
          type: 'heston';
          v0: number;
          kappa: number;
          theta: number;
          xi: number;
          rho: number;
        }
      | {
          type: 'kou';
          volatility: number;
          lambda: number;
          pUp: number;
          etaUp: number;
          etaDown: number;
        }
    ))
  | {
      type: 'multi-black-scholes';
      spots: number[];
      rate: number;
      volatilities: number[];
      correlation: number | number[][];
      dividends?: number[] | undefined;
    };
/** The first contracts, with times in years. `AnyContract` has them all, with dates and every later field. */
type FirstContract = {
  maturity: number;
} & (
  | ({
      right: 'call' | 'put';
    } & (
      | {
          type: 'european';
          strike: number;
        }
      | {
          type: 'digital';
          strike: number;
          payout?: number | undefined;
        }
      | {
          type: 'basket';
          weights: number[];
          strike: number;
        }
      | ({
          monitoring: number | 'continuous';
        } & (
          | {
              type: 'asian';
              strike: number;
            }
          | {
              type: 'asian-digital';
              strike: number;
              payout?: number | undefined;
            }
          | {
              type: 'lookback';
              strike?: number | undefined;
            }
          | {
              type: 'lookback-digital';
              strike: number;
              payout?: number | undefined;
            }
          | {
              type: 'barrier';
              strike: number;
              knock: 'in' | 'out';
              lower?: number | number[] | undefined;
              upper?: number | number[] | undefined;
            }
        ))
    ))
  | {
      type: 'spread';
      strike: number;
    }
  | {
      type: 'outperformance-digital';
      strike: number;
    }
  | {
      type: 'multistrike';
      strikes: number[];
    }
  | {
      type: 'pyramid';
      strikes: number[];
      strike: number;
    }
  | {
      type: 'madonna';
      strikes: number[];
      strike: number;
    }
);
/** A point of a `Model` and a `Contract`. Each is an `AnyPoint` too. */
export interface PointInput<Own = never> extends Pick<AnyPoint, 'simulation' | 'greeks' | 'risk'> {
  model: FirstModel;
  contract: FirstContract | Own;
  estimator?: EstimatorInput;
}

export {
  ContractInput as AnyContract,
  EstimatorInput as Estimator,
  FirstContract as Contract,
  FirstModel as Model,
  ModelInput as AnyModel,
};

export {};
