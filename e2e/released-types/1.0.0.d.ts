import { z } from 'zod';

/** One thing wrong with a point. The path leads from the section, or from the point, to the field. */
export interface PointIssue {
	path: (string | number)[];
	message: string;
}
/** The model, contract, estimator or seed cannot be used. */
export declare class PointError extends Error {
	readonly issues: PointIssue[];
	readonly name = "PointError";
	constructor(issues: PointIssue[]);
}
/** A run gave no usable estimate, and would give none again with the same seed. */
export declare class EstimateError extends Error {
	readonly name = "EstimateError";
}
type Column = Float64Array;
declare class Random {
	private readonly stream;
	/** The seed is a whole number below 2⁵³. */
	constructor(seed: number);
	normals(count: number, out: Column): void;
	uniforms(count: number, out: Column): void;
	/** Strictly between 0 and 1. */
	uniform(): number;
	/** A whole number from 0 to `count` − 1. */
	below(count: number): number;
}
export interface Warning {
	code: string;
	/** What is wrong, in plain words, and what to try. */
	message: string;
}
interface Block {
	/** How many paths are in use. Kernels leave the rest alone, but for one value of padding. */
	count: number;
	/** The whole Markov state, which is the three lists below: copying it copies the path's future. */
	readonly state: readonly Column[];
	/** log(spot ÷ initial spot), for each asset. */
	readonly logReturns: readonly Column[];
	readonly modelState: readonly Column[];
	readonly contractState: readonly Column[];
	/** The standard normals of the coming step: the model's drivers, then the contract's. */
	readonly normals: readonly Column[];
	/** For bridges: the first asset's log return before the last step, and the variance of its diffusion in that step. */
	readonly stepStart: Column;
	readonly stepVariance: Column;
	/** Once settled: the discounted payoff, and the chance given this path that the contract pays (mostly 0 or 1). */
	readonly payoff: Column;
	readonly paying: Column;
	/** Any model or contract may overwrite these in any call. */
	readonly scratch: readonly [
		Column,
		Column,
		Column
	];
}
type Monitoring = number | "continuous";
declare class Grid {
	readonly maturity: number;
	readonly steps: number;
	readonly dt: number;
	/** How many steps end on a date. A grid that misses the contract's dates has one at every step. */
	readonly dates: number;
	constructor(maturity: number, steps: number, monitoring: Monitoring);
	endsOnDate(step: number): boolean;
	isLast(step: number): boolean;
	/** The years from the end of a step to maturity. */
	timeLeft(step: number): number;
}
interface Leg {
	amount: number;
	asset?: number;
}
interface ConcavePiece {
	received: Leg;
	paid: Leg[];
	payout?: number;
}
type Score = (block: Block, step: number, out: Column) => void;
interface Forecast {
	/** Per year. */
	drift: number;
	volatility: number;
	/** Writes each path's variance over the coming years. */
	variance(block: Block, years: number, out: Column): void;
	/** Divides `values` by the square root of that variance. It overwrites the last scratch column. */
	standardise(block: Block, years: number, values: Column): void;
}
interface Scores {
	/** By the spot, its running mean or its extremum. */
	path(forecast: Forecast): Score;
	/** By an approximation of the chance to pay. */
	analytic(forecast: Forecast): Score;
	/** Whether a score of −∞ is a promise that the path cannot pay, so that it need not be followed further. */
	rulesOut?: boolean;
}
type Crossings = "weighted" | "sampled";
interface Terms {
	maturity: number;
	monitoring: Monitoring;
	/** Whether a Brownian bridge gives all that the contract needs between steps. An average needs more. */
	bridged?: boolean;
	/** Whether the payoff grows without bound as a spot does. */
	unbounded: boolean;
	/** Whether the paying paths may lie in several separate regions, such as one for each asset. */
	severalParts?: boolean;
	/** Offered by a contract that pays a fixed amount if the spot ends beyond a threshold, so that it can be smoothed. */
	digital?: Threshold & {
		payout: number;
	};
	/** Offered where the payoff is the largest of such pieces. */
	concavePieces?: ConcavePiece[];
	/** What the payoff most resembles options on, the closest first. */
	underlyings?: readonly Underlying[];
	warnings?: Warning[];
	monitor(grid: Grid, crossings: Crossings): Monitor;
}
interface Underlying {
	/** By asset. */
	weights: readonly number[];
	/** Whether it is taken over the dates, or else at maturity. */
	averaged: boolean;
	/** The values of the sum near which the payoff bends or jumps. Those that are not finite are ignored. */
	levels: readonly number[];
}
interface Monitor {
	/** The normals that it takes at each step, after the model's. None if absent. */
	drivers?: number;
	/** The start of `block.contractState`. */
	initialState: readonly number[];
	/** Updates the contract's state after the model has taken a step. */
	observe?(block: Block, step: number): void;
	/** A shortcut for the model's step and `observe` in one pass, where the step is such an increment. */
	stepAndObserve?(block: Block, step: number, increment: Increment): void;
	/** At maturity: writes `block.payoff`, undiscounted, and `block.paying`. */
	settle(block: Block): void;
	/** At maturity: how far each path is from paying, in any unit. It is 0 for those that pay. */
	shortfall(block: Block, out: Column): void;
	/** Offered where paths must first reach something and then aim elsewhere. Positive for those that have. */
	milestone?(block: Block, out: Column): void;
	/** Offered where a path that leaves a corridor can no longer pay. */
	corridor?: Corridor;
	/** Offered where unfinished paths can be ranked by how likely they are to pay. */
	scores?: Scores;
	/** A lesser offer than `scores`: how far each path is from paying after a step that is not the last, in any unit. */
	distance?: (block: Block, step: number, out: Column) => void;
}
interface Interval {
	lower: number;
	upper: number;
}
interface Threshold {
	level: number;
	side: number;
}
interface Corridor {
	/** Where a path must be at the end of a step if it is to pay, or undefined if it may be anywhere. */
	bounds(step: number): Interval | undefined;
	/** The column of the state that is positive once a path has left. */
	breach(block: Block): Column;
	/** With weighted crossings: the column of the state that holds the chance of no touch so far. */
	survival?(block: Block): Column;
}
interface Tilting {
	dimensions: number;
	cumulant(tilt: readonly number[]): number;
	/** The tilt under which a unit of exposure has this mean gain. No gain gives no tilt. */
	fit(meanGain: readonly number[]): number[];
	/** The tilt that carries a sum of the log returns, with these signs, so many standard deviations by maturity. */
	towards(signs: readonly number[], deviations: number): number[];
	/** Takes the model's step under each path's own tilt, and adds to the path's gains and exposure. */
	step(block: Block, tilt: readonly Column[], gain: readonly Column[], exposure: Column): void;
}
declare const SCHEMES: readonly [
	"exact",
	"euler",
	"milstein",
	"qe"
];
type Scheme = (typeof SCHEMES)[number];
interface Asset {
	spot: number;
	/** The rate less the dividend yield. */
	carry: number;
	/** That of the Black–Scholes model closest to this one, for approximations. */
	volatility: number;
	/** Its noise as a unit vector over the drivers. Trailing zeros may be left out. */
	loadings: readonly number[];
}
interface Market {
	rate: number;
	assets: readonly Asset[];
	/** Whether the log return is a Brownian motion with drift, so that a bridge over any step is exact. */
	brownian: boolean;
	/** Whether some drivers draw jumps. The others are increments of Brownian motions, which can be summed and shifted. */
	jumps?: boolean;
	/** The fewest steps at which the scheme's bias is negligible. */
	accurateSteps(scheme: Scheme): number;
	/** No grid may have fewer steps than this. */
	fewestSteps?: number;
	dynamics(grid: Grid, scheme: Scheme): Dynamics;
	/** Applies to a payoff that grows with the spot without bound. */
	unboundedPayoffWarning?: Warning;
}
interface Increment {
	drift: number;
	shock: number;
}
interface Dynamics {
	/** The normals that a step takes. The first moves the first asset's diffusion. */
	drivers: number;
	/** The start of `block.modelState`. */
	initialState: readonly number[];
	/** The start of `block.stepVariance`. A model in which it varies writes it at each step. */
	stepVariance: number;
	step(block: Block): void;
	/** Offered where a step does nothing but add drift + shock·normal to the one log return. */
	increment?: Increment;
	/** Offered where it depends on the state: writes the expected variance of the log return over the coming years. */
	varianceAhead?: (block: Block, years: number, out: Column) => void;
	/**
	 * Offered where, given the other drivers, the log return after a step is Gaussian in the first driver.
	 * Takes the step as if that normal were 0, and writes the standard deviation that it would have added.
	 */
	stepToCentre?(block: Block, spread: Column): void;
	/**
	 * Offered by some schemes that are not Gaussian. Writes the chance that a step would end beyond a threshold, were
	 * its first normal the one in the block plus `unknown` times a fresh one.
	 */
	chanceBeyond?(block: Block, out: Column, threshold: Threshold, unknown: number): void;
	/** Offered where the volatility varies. Writes √dt, times each path's volatility relative to the asset's. */
	volatilityScale?(block: Block, out: Column): void;
	/** Offered where a drift of the drivers is a poor way to reach the tails. */
	tilting?: Tilting;
}
interface ContractDefinition<Schema extends z.ZodObject = z.ZodObject> {
	/** Must have a `maturity`. */
	schema: Schema;
	/** How many assets it is written on. */
	assets: number | "any";
	/** What the schema cannot see: how the fields fit together, and with the number of assets. */
	check?(spec: z.output<Schema>, assets: number): PointIssue[];
	terms(spec: z.output<Schema>, market: Market): Terms;
}
declare const contracts: readonly [
	ContractDefinition<z.ZodObject<{
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
		type: z.ZodLiteral<"european">;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		payout: z.ZodDefault<z.ZodNumber>;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
		type: z.ZodLiteral<"digital">;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodNumber;
		monitoring: z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"continuous">
		]>;
		maturity: z.ZodNumber;
		type: z.ZodLiteral<"asian">;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		payout: z.ZodDefault<z.ZodNumber>;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodNumber;
		monitoring: z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"continuous">
		]>;
		maturity: z.ZodNumber;
		type: z.ZodLiteral<"asian-digital">;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"lookback">;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodOptional<z.ZodNumber>;
		monitoring: z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"continuous">
		]>;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"lookback-digital">;
		strike: z.ZodNumber;
		payout: z.ZodDefault<z.ZodNumber>;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		monitoring: z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"continuous">
		]>;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"barrier">;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		strike: z.ZodNumber;
		knock: z.ZodEnum<{
			out: "out";
			in: "in";
		}>;
		lower: z.ZodOptional<z.ZodUnion<readonly [
			z.ZodNumber,
			z.ZodArray<z.ZodNumber>
		]>>;
		upper: z.ZodOptional<z.ZodUnion<readonly [
			z.ZodNumber,
			z.ZodArray<z.ZodNumber>
		]>>;
		monitoring: z.ZodUnion<readonly [
			z.ZodInt,
			z.ZodLiteral<"continuous">
		]>;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"spread">;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"outperformance-digital">;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"multistrike">;
		strikes: z.ZodArray<z.ZodNumber>;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"basket">;
		right: z.ZodEnum<{
			call: "call";
			put: "put";
		}>;
		weights: z.ZodArray<z.ZodNumber>;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"pyramid">;
		strikes: z.ZodArray<z.ZodNumber>;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
	}, z.core.$strict>>,
	ContractDefinition<z.ZodObject<{
		type: z.ZodLiteral<"madonna">;
		strikes: z.ZodArray<z.ZodNumber>;
		strike: z.ZodNumber;
		maturity: z.ZodNumber;
	}, z.core.$strict>>
];
type ContractSchema = (typeof contracts)[number]["schema"];
type ContractInput = z.input<ContractSchema>;
/** The same point, seed and engine version give the same bits. Raise it when a release changes any estimate. */
export declare const ENGINE_VERSION: string;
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
/** A field of the contract in an experiment file. One without a default is required. */
export type Parameter = {
	description?: string;
} & (({
	type: "number";
	default?: number;
	percent?: boolean;
} & Bounds) | ({
	type: "numbers";
	default?: readonly number[];
	percent?: boolean;
} & Bounds) | ({
	type: "integer";
	default?: number;
} & Bounds) | {
	type: "boolean";
	default?: boolean;
} | {
	type: "choice";
	default?: string;
	choices: readonly string[];
});
type ParameterTable = Readonly<Record<string, Parameter>>;
type ValueOf<Field extends Parameter> = Field extends {
	choices: readonly (infer Choice)[];
} ? Choice : {
	number: number;
	numbers: readonly number[];
	integer: number;
	boolean: boolean;
	choice: string;
}[Field["type"]];
interface Schedule {
	/** In years. */
	maturity: number;
	/** The number of evenly spaced dates, the last of which is maturity. */
	monitoring: number;
}
type ParameterValues<Table extends ParameterTable> = string extends keyof Table ? Readonly<Schedule> : Readonly<Schedule & {
	[Name in keyof Table]: ValueOf<Table[Name]>;
}>;
/** What `defineContract` takes. Its functions must depend on their arguments alone. */
export interface OwnContract<Type extends string = string, Table extends ParameterTable = ParameterTable> {
	/** Its name in experiments, in lower case with hyphens. */
	type: Type;
	/** How many assets it is written on. The default is 1. */
	assets?: number | "any";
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
export interface ContractPlugin<Input = {
	type: string;
	[field: string]: unknown;
}> extends OwnContract {
	/** Of the module that defines it. Empty where it was not loaded from a file. */
	hash: string;
	/** Never set: it carries `Input` for the type checker. */
	readonly "~input"?: Input;
}
type InputOf<Plugin extends ContractPlugin> = NonNullable<Plugin["~input"]>;
type Defaulted<Table> = {
	[Name in keyof Table]: Table[Name] extends {
		default: unknown;
	} ? Name : never;
}[keyof Table];
type OwnInput<Type extends string, Table extends ParameterTable> = {
	type: Type;
	maturity: number;
	monitoring: number;
} & {
	[Name in Exclude<keyof Table, Defaulted<Table>>]: ValueOf<Table[Name]>;
} & {
	[Name in Defaulted<Table>]?: ValueOf<Table[Name]>;
};
interface Discretisation {
	scheme: Scheme;
	steps: number;
	crossings?: Crossings;
	/** Replaces the contract's own, for a cheaper likeness of it. */
	monitoring?: Monitoring;
}
interface Work {
	pathSteps: number;
}
interface NormalSource {
	fill(block: Block, step: number): void;
}
declare class Problem {
	readonly market: Market;
	readonly terms: Terms;
	readonly discretisation: Discretisation;
	readonly work: Work;
	readonly grid: Grid;
	readonly dynamics: Dynamics;
	readonly monitor: Monitor;
	/** The normals that a step takes. */
	readonly drivers: number;
	readonly discount: number;
	/** The start of `block.state`. */
	readonly initialState: readonly number[];
	constructor(market: Market, terms: Terms, discretisation: Discretisation, work?: Work);
	get steps(): number;
	/** Whether the expected payoff on this grid is the contract's true price. */
	get exact(): boolean;
	/** The same model and contract, discretised otherwise. Its work counts towards this one's. */
	with(changes: Partial<Discretisation>): Problem;
	createBlock(capacity?: number): Block;
	/** Puts `count` paths at time 0. */
	start(block: Block, count: number): void;
	/** Takes one step on the normals in the block. */
	advance(block: Block, step: number): void;
	/** An estimator that moves the model in a way of its own does so between `beginStep` and `endStep`. */
	beginStep(block: Block): void;
	endStep(block: Block, step: number): void;
	/** Takes `count` paths from time 0 to maturity. */
	simulate(block: Block, count: number, source: NormalSource): void;
	/** Writes `block.payoff`, discounted, and `block.paying`. */
	settle(block: Block): void;
	shortfall(block: Block, out: Column): void;
}
interface Outcome {
	estimate: number;
	/** Covers the whole algorithm, or is null. */
	stdError: number | null;
	/** Those of `stdError`, for Student's interval. */
	degreesOfFreedom: number;
	/** The chance that the contract pays. */
	probability: number | null;
	/** The estimate's expectation less the true price, where the estimator measures that. */
	discretisationBias?: number | null;
	diagnostics: Record<string, unknown>;
	warnings: Warning[];
}
interface EstimatorDefinition<Schema extends z.ZodObject = z.ZodObject> {
	schema: Schema;
	/** Fills in the defaults that depend on other fields. */
	complete?(spec: z.output<Schema>): z.output<Schema>;
	/** The default of `simulation.steps`, given the fewest that the contract and a negligible bias allow. */
	defaultSteps?(fewest: number, spec: z.output<Schema>): number;
	/** Moves the problem to a finer grid where its error bar needs one, whatever was asked. */
	refine?(problem: Problem): Problem;
	/** What it needs that the problem lacks, to follow "needs". Undefined if it can price the problem. */
	lacks?(problem: Problem): string | undefined;
	/** What the schema cannot see: how the options fit together, and with the problem. */
	check?(spec: z.output<Schema>, problem: Problem): PointIssue[];
	/** A run's cost in plain path-steps, to within a few times. */
	roughCost(spec: z.output<Schema>, problem: Problem): number;
	run(problem: Problem, spec: z.output<Schema>, random: Random): Outcome;
}
declare const estimators: readonly [
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"auto">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"mc">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"antithetic">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"control-variate">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"qmc">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"ams">;
		samples: z.ZodDefault<z.ZodInt>;
		discard: z.ZodOptional<z.ZodNumber>;
		discardCount: z.ZodOptional<z.ZodInt>;
		score: z.ZodDefault<z.ZodEnum<{
			path: "path";
			analytic: "analytic";
		}>>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"subset">;
		samples: z.ZodDefault<z.ZodInt>;
		levelProbability: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"cross-entropy">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"smc">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"drift-is">;
		samples: z.ZodDefault<z.ZodInt>;
		drift: z.ZodOptional<z.ZodUnion<readonly [
			z.ZodNumber,
			z.ZodArray<z.ZodNumber>
		]>>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"dynamic-is">;
		samples: z.ZodDefault<z.ZodInt>;
		mollification: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"universal-is">;
		samples: z.ZodDefault<z.ZodInt>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		tolerance: z.ZodOptional<z.ZodNumber>;
		relativeTolerance: z.ZodOptional<z.ZodNumber>;
		maxPathSteps: z.ZodDefault<z.ZodInt>;
		type: z.ZodLiteral<"adaptive-mc">;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		levels: z.ZodOptional<z.ZodInt>;
		samples: z.ZodOptional<z.ZodInt>;
		tolerance: z.ZodOptional<z.ZodNumber>;
		relativeTolerance: z.ZodOptional<z.ZodNumber>;
		maxPathSteps: z.ZodDefault<z.ZodInt>;
		type: z.ZodLiteral<"mlmc">;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		type: z.ZodLiteral<"optimised-is">;
		samples: z.ZodDefault<z.ZodInt>;
		pilotSamples: z.ZodDefault<z.ZodInt>;
		tune: z.ZodDefault<z.ZodEnum<{
			drift: "drift";
			scale: "scale";
			full: "full";
			"drift-scale": "drift-scale";
		}>>;
	}, z.core.$strict>>,
	EstimatorDefinition<z.ZodObject<{
		pilotSamples: z.ZodDefault<z.ZodInt>;
		tune: z.ZodDefault<z.ZodEnum<{
			drift: "drift";
			scale: "scale";
			full: "full";
			"drift-scale": "drift-scale";
		}>>;
		objective: z.ZodDefault<z.ZodEnum<{
			level: "level";
			difference: "difference";
		}>>;
		tuneUpToLevel: z.ZodDefault<z.ZodInt>;
		levels: z.ZodOptional<z.ZodInt>;
		samples: z.ZodOptional<z.ZodInt>;
		tolerance: z.ZodOptional<z.ZodNumber>;
		relativeTolerance: z.ZodOptional<z.ZodNumber>;
		maxPathSteps: z.ZodDefault<z.ZodInt>;
		type: z.ZodLiteral<"mlmc-is">;
	}, z.core.$strict>>
];
type EstimatorSchema = (typeof estimators)[number]["schema"];
type EstimatorInput = z.input<EstimatorSchema>;
interface ModelDefinition<Schema extends z.ZodObject = z.ZodObject> {
	schema: Schema;
	/** The default first. */
	schemes: readonly Scheme[];
	/** What the schema cannot see: how the fields fit together. */
	check?(spec: z.output<Schema>): PointIssue[];
	/** Fills in the defaults that depend on other fields. */
	complete?(spec: z.output<Schema>): z.output<Schema>;
	market(spec: z.output<Schema>, maturity: number): Market;
}
declare const models: readonly [
	ModelDefinition<z.ZodObject<{
		type: z.ZodLiteral<"black-scholes">;
		spot: z.ZodNumber;
		rate: z.ZodNumber;
		volatility: z.ZodNumber;
		dividend: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>,
	ModelDefinition<z.ZodObject<{
		type: z.ZodLiteral<"heston">;
		spot: z.ZodNumber;
		rate: z.ZodNumber;
		v0: z.ZodNumber;
		kappa: z.ZodNumber;
		theta: z.ZodNumber;
		xi: z.ZodNumber;
		rho: z.ZodNumber;
		dividend: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>,
	ModelDefinition<z.ZodObject<{
		type: z.ZodLiteral<"kou">;
		spot: z.ZodNumber;
		rate: z.ZodNumber;
		volatility: z.ZodNumber;
		lambda: z.ZodNumber;
		pUp: z.ZodNumber;
		etaUp: z.ZodNumber;
		etaDown: z.ZodNumber;
		dividend: z.ZodDefault<z.ZodNumber>;
	}, z.core.$strict>>,
	ModelDefinition<z.ZodObject<{
		type: z.ZodLiteral<"multi-black-scholes">;
		spots: z.ZodArray<z.ZodNumber>;
		rate: z.ZodNumber;
		volatilities: z.ZodArray<z.ZodNumber>;
		correlation: z.ZodUnion<readonly [
			z.ZodNumber,
			z.ZodArray<z.ZodArray<z.ZodNumber>>
		]>;
		dividends: z.ZodOptional<z.ZodArray<z.ZodNumber>>;
	}, z.core.$strict>>
];
type ModelSchema = (typeof models)[number]["schema"];
type ModelInput = z.input<ModelSchema>;
declare const simulationSchema: z.ZodObject<{
	scheme: z.ZodOptional<z.ZodEnum<{
		exact: "exact";
		euler: "euler";
		milstein: "milstein";
		qe: "qe";
	}>>;
	steps: z.ZodOptional<z.ZodInt>;
}, z.core.$strict>;
export type Simulation = Required<z.output<typeof simulationSchema>>;
/** What to price and how, as a user writes it. */
export interface PointInput<Own = never> {
	model: ModelInput;
	contract: ContractInput | Own;
	estimator?: EstimatorInput;
	simulation?: Partial<Simulation>;
}
export interface EstimateOptions<Plugin extends ContractPlugin = ContractPlugin> {
	/** A whole number below 2⁵³. The default is 1. */
	seed?: number;
	/** Contracts of your own, from `defineContract`. */
	plugins?: readonly Plugin[];
}
/** The result of one run. What is undefined is null. */
export interface RunEstimate {
	/** The discounted price. */
	estimate: number;
	stdError: number | null;
	/** The run's own 95% interval, for its sampling error alone. */
	interval: [
		number,
		number
	] | null;
	/** The estimated error from stepping through time, with its sign: 0 if exact, null if unknown. */
	discretisationBias: number | null;
	/** The chance that the contract pays. */
	probability: number | null;
	/** The run's cost, tuning included. */
	pathSteps: number;
	diagnostics: Record<string, unknown>;
	warnings: Warning[];
}
/**
 * One seeded run. The same point, seed and engine version give the same bits on every machine.
 * Throws a PointError for bad input, and an EstimateError if the run gives no finite estimate.
 */
export declare function estimate<Plugin extends ContractPlugin = never>(input: PointInput<InputOf<Plugin>>, options?: EstimateOptions<Plugin>): RunEstimate;
/** Makes a contract of your own, for `estimate` or as the export of a plug-in file. Throws a TypeError if it is malformed. */
export declare function defineContract<const Type extends string, const Table extends ParameterTable = Record<never, never>>(contract: OwnContract<Type, Table>): ContractPlugin<OwnInput<Type, Table>>;

export {
	ContractInput as Contract,
	EstimatorInput as Estimator,
	ModelInput as Model,
};

export {};
