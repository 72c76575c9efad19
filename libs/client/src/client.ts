import type {
  Comparison,
  Deletion,
  Example,
  ExperimentCheck,
  ExperimentDetail,
  ExperimentInfo,
  ExperimentResult,
  HistoryPoint,
  ListedExperiment,
  Page,
  PointResult,
  Pruning,
  Replay,
  RunResult,
  Status,
  Storage,
  WorkerInfo,
} from '@tailrun/documents';
import { UnreachableError } from './errors';
import { watchProgress, type WatchOptions } from './progress-stream';
import { download, request, type ApiRequest, type Connection } from './request';

export interface PageRequest {
  cursor?: string;
  limit?: number;
}

export interface ExperimentFilter extends PageRequest {
  status?: Status;
  tag?: string;
  /** Any part of the name. */
  name?: string;
  since?: string;
  until?: string;
}

export interface PruneRequest extends Omit<ExperimentFilter, keyof PageRequest> {
  /** Allows `yes` with no filter. */
  all?: boolean;
  /** Without it nothing is deleted. */
  yes?: boolean;
}

export interface ExperimentEdit {
  name?: string;
  /** Empty for none. */
  description?: string;
  /** Replace all the tags, where `tag` adds and `untag` removes some. */
  tags?: string[];
  tag?: string[];
  untag?: string[];
}

export interface HistorySearch extends PageRequest {
  query?: string;
  sort?: string;
  desc?: boolean;
}

export type Control = 'pause' | 'resume' | 'cancel' | 'retry';

/**
 * One method for each route. An `id` is an id, a unique prefix of one, or a name. An `experiment` is a file's text
 * or its value, or what `withBook` gives. Methods reject with an ApiError or an UnreachableError.
 */
export class TailrunClient {
  constructor(private readonly connection: Connection) {}

  submit(experiment: string | object, { fresh = false } = {}): Promise<ExperimentDetail> {
    return this.json('/experiments', {
      method: 'POST',
      body: bodyOf(experiment),
      query: { fresh: fresh || undefined },
    });
  }

  check(experiment: string | object, signal?: AbortSignal): Promise<ExperimentCheck> {
    return this.json('/experiments/check', { method: 'POST', body: bodyOf(experiment), signal });
  }

  /** Newest first. */
  experiments(filter: ExperimentFilter = {}): Promise<Page<ListedExperiment>> {
    return this.json('/experiments', { query: filter });
  }

  experiment(id: string): Promise<ExperimentDetail> {
    return this.json(pathOf(id));
  }

  result(id: string): Promise<ExperimentResult> {
    return this.json(`${pathOf(id)}/result`);
  }

  points(id: string, page: PageRequest = {}): Promise<Page<PointResult>> {
    return this.json(`${pathOf(id)}/points`, { query: page });
  }

  point(id: string, index: number): Promise<PointResult> {
    return this.json(`${pathOf(id)}/points/${index}`);
  }

  runs(id: string, filter: PageRequest & { point?: number } = {}): Promise<Page<RunResult>> {
    return this.json(`${pathOf(id)}/runs`, { query: filter });
  }

  /** Yields the experiment's progress until it has ended, and reconnects whenever the stream breaks. */
  watch(id: string, options: WatchOptions = {}): AsyncGenerator<ExperimentInfo> {
    return watchProgress(this.connection, `${pathOf(id)}/events`, options);
  }

  control(id: string, action: Control): Promise<ExperimentInfo> {
    return this.json(`${pathOf(id)}/${action}`, { method: 'POST' });
  }

  extend(id: string, runs: number): Promise<ExperimentInfo> {
    return this.json(`${pathOf(id)}/extend`, { method: 'POST', body: { runs } });
  }

  replay(id: string, point: number, run: number): Promise<Replay> {
    return this.json(`${pathOf(id)}/replay`, { method: 'POST', body: { point, run } });
  }

  async delete(id: string): Promise<void> {
    await request(this.connection, pathOf(id), { method: 'DELETE' });
  }

  workers({ lost, ...page }: PageRequest & { lost?: boolean } = {}): Promise<Page<WorkerInfo>> {
    return this.json('/workers', { query: { ...page, lost: lost || undefined } });
  }

  /** Deletes none if any id is bad. */
  deleteSeveral(ids: readonly string[]): Promise<Deletion> {
    return this.json('/experiments/delete', { method: 'POST', body: { ids } });
  }

  prune(request: PruneRequest): Promise<Pruning> {
    return this.json('/experiments/prune', { method: 'POST', body: request });
  }

  edit(id: string, edit: ExperimentEdit): Promise<ExperimentDetail> {
    return this.json(pathOf(id), { method: 'PATCH', body: edit });
  }

  storage(): Promise<Storage> {
    return this.json('/storage');
  }

  query({ desc, ...search }: HistorySearch): Promise<Page<HistoryPoint>> {
    return this.json('/points', { query: { ...search, desc: desc || undefined } });
  }

  /** `baseline` is an estimator's type or label. */
  compare(ids: readonly string[], baseline?: string): Promise<Comparison> {
    return this.json('/comparison', { query: { id: ids, baseline } });
  }

  examples(): Promise<Page<Example>> {
    return this.json('/examples');
  }

  /** The body is still unread, so that it can be streamed. */
  export(id: string, table: 'points' | 'runs' | 'totals', format: 'csv' | 'json'): Promise<Response> {
    return download(this.connection, `${pathOf(id)}/export/${table}`, { query: { format } });
  }

  /** One self-contained HTML page, still unread. */
  report(id: string): Promise<Response> {
    return download(this.connection, `${pathOf(id)}/report`);
  }

  private async json<Document>(path: string, options?: ApiRequest): Promise<Document> {
    const response = await request(this.connection, path, options);
    try {
      return (await response.json()) as Document;
    } catch (error) {
      if (options?.signal?.aborted) throw error;
      const cause = error instanceof SyntaxError ? 'what answers there does not speak its API' : error;
      throw new UnreachableError(this.connection.url, cause);
    }
  }
}

/** An experiment together with the file of its book. */
export function withBook(experiment: string, book: File): FormData {
  const form = new FormData();
  form.set('experiment', experiment);
  form.set('book', book);
  return form;
}

export function fileOfRows(rows: readonly unknown[]): File {
  return new File([JSON.stringify(rows)], 'book.json');
}

/** The rows of a book go apart from the rest, since only a form may be as large as they can get. */
function bodyOf(experiment: string | object): string | object {
  if (typeof experiment === 'string' || !('book' in experiment) || !Array.isArray(experiment.book)) return experiment;
  const { book, ...rest } = experiment;
  return withBook(JSON.stringify(rest), fileOfRows(book));
}

function pathOf(id: string): string {
  return `/experiments/${encodeURIComponent(id)}`;
}
