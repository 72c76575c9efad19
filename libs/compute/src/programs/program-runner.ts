import { EstimateError, programEstimate, type ProgramEstimate, type ProgramInput } from '@tailrun/pricing';
import type { MemoryLimit } from '@tailrun/service';
import type { Printout } from '../protocol';
import type { Program } from './manifest';
import { ProgramProcess, type Exchange } from './program-process';

/** Keeps one process of each program for as long as it goes on answering. */
export class ProgramRunner {
  private readonly processes = new Map<Program, ProgramProcess>();
  private cpuSeconds = 0;

  constructor(
    private readonly memory: MemoryLimit,
    private readonly print: (printout: Printout) => void,
  ) {}

  /** Whether the next run will start the program, and so read its files. */
  mustStart(program: Program): boolean {
    return !this.processes.get(program)?.usable;
  }

  /** Throws an EstimateError that names the program, the seed and the cause. */
  async run(program: Program, input: ProgramInput): Promise<ProgramEstimate & { cpuSeconds: number }> {
    this.cpuSeconds = 0;
    const isFirst = this.mustStart(program);
    let exchange = await this.ask(program, input);
    // One that exits after each reply may not yet have gone when the next request was sent.
    if (!isFirst && 'failure' in exchange && exchange.diedByItself) exchange = await this.ask(program, input);

    const failed = (cause: string): EstimateError =>
      new EstimateError(`${cause.replace(/\.?$/, '.')}${exchange.output.lastWords()}`);
    if ('failure' in exchange) throw failed(`With seed ${input.seed}, the program ${program.type} ${exchange.failure}`);
    try {
      return { ...programEstimate(program.type, exchange.reply, input.seed), cpuSeconds: this.cpuSeconds };
    } catch (error) {
      throw error instanceof EstimateError ? failed(error.message) : error;
    }
  }

  private async ask(program: Program, input: ProgramInput): Promise<Exchange> {
    const process = this.processOf(program);
    const exchange = await process.ask(input, (lines) =>
      this.print({ program: program.type, seed: input.seed, lines }),
    );
    this.cpuSeconds += process.takeCpuSeconds();
    return exchange;
  }

  private processOf(program: Program): ProgramProcess {
    const last = this.processes.get(program);
    if (last?.usable) return last;
    // What it spent on leaving is as much a cost of each run as what the next one spends on starting.
    this.cpuSeconds += last?.takeCpuSeconds() ?? 0;
    last?.end();
    const process = new ProgramProcess(program, this.memory);
    this.processes.set(program, process);
    return process;
  }
}
