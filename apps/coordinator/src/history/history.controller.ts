import { Controller, Get, Inject, Query } from '@nestjs/common';
import {
  comparisonSchema,
  historyPointSchema,
  pageSchema,
  type Comparison,
  type HistoryPoint,
  type Page,
} from '@tailrun/documents';
import { InvalidInput, LIMITS, parseQuery, parseSort, type QueryOptions } from '@tailrun/experiment';
import { fitsSort, readStoredPluginFields, readStoredPluginTypes, searchPoints, type Search } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { cursorSchema, limitSchema, pageOf } from '../http/paging';
import { API, Route } from '../http/route';
import { Setup } from '../setup';
import { compareExperiments } from './compare-experiments';

const positionSchema = z.object({ key: z.unknown(), serial: z.int(), point: z.int32() });

const searchQuery = z.object({
  query: z
    .string()
    .default('')
    .describe('A condition such as `contract.type = barrier and cv < 0.1`; none matches all'),
  sort: z.string().default('').describe('A field; without one, the newest experiment comes first'),
  desc: z.stringbool().default(false).describe('Sort from high to low'),
  cursor: cursorSchema(positionSchema),
  limit: limitSchema(100, 2000),
});
type SearchQuery = z.infer<typeof searchQuery>;

const tooMany = `Compare no more than the limit of ${LIMITS.comparedExperiments} experiments.`;
const comparisonQuery = z.object({
  id: z
    .union([z.string(), z.array(z.string()).max(LIMITS.comparedExperiments, tooMany)], 'Name one experiment or more.')
    .describe('An id, a unique prefix of one, or a name. Repeat it for each experiment, the baseline first'),
  baseline: z
    .string()
    .optional()
    .describe("The type or label of the estimator to set the others against; without one, the first point's"),
});

@Controller(API)
export class HistoryController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  @Get('points')
  @Route({ summary: 'Search the points of all experiments', returns: pageSchema(historyPointSchema) })
  async search(@Query({ schema: searchQuery }) request: SearchQuery): Promise<Page<HistoryPoint>> {
    const { cursor, limit } = request;
    const search = await this.parse(request);
    if (cursor && !fitsSort(cursor, search.sort)) {
      throw new InvalidInput([{ field: 'cursor', message: 'This cursor belongs to a search with another sort.' }]);
    }
    const found = await searchPoints(this.database.manager, { ...search, after: cursor, limit: limit + 1 });
    const { items, next } = pageOf(found, limit, ({ position }) => position);
    return { items: items.map(({ point }) => point), next };
  }

  @Get('comparison')
  @Route({ summary: 'Compare the points that share a model and a contract', returns: comparisonSchema, errors: [404] })
  comparison(
    @Query({ schema: comparisonQuery }) { id, baseline }: z.infer<typeof comparisonQuery>,
  ): Promise<Comparison> {
    // One snapshot, so that the summaries and the runs of an experiment that is going on belong together.
    return this.database.transaction('REPEATABLE READ', (sql) => compareExperiments(sql, [id].flat(), baseline));
  }

  /** Looks for the fields of stored plug-ins only when the known ones do not do, since that takes a scan. */
  private async parse(request: SearchQuery): Promise<Pick<Search, 'condition' | 'sort'>> {
    const sql = this.database.manager;
    const known = { plugins: this.setup.plugins, storedTypes: await readStoredPluginTypes(sql) };
    try {
      return parseSearch(request, known);
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      return parseSearch(request, { ...known, storedFields: await readStoredPluginFields(sql) });
    }
  }
}

function parseSearch({ query, sort, desc }: SearchQuery, options: QueryOptions): Pick<Search, 'condition' | 'sort'> {
  return {
    condition: parseQuery(query, options),
    sort: sort === '' ? undefined : { path: parseSort(sort, options), descending: desc },
  };
}
