import { plural, type HistoryPoint, type InputError } from '@tailrun/documents';
import { historyTable } from '@tailrun/views';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { usePages } from '../api/queries';
import { client, isRefusal } from '../api/session';
import { pointHref, useSettings, useTitle } from '../shell/address';
import { Loaded, ShowMore } from '../shell/loaded';
import { CopyLink } from '../ui/copy-link';
import { Empty, Notice } from '../ui/notice';
import { Table, type Sorting } from '../ui/table';

const SUGGESTIONS = [
  'contract = barrier and cv < 0.1',
  'estimator in (ams, subset, smc)',
  'mean > 0 and mean < 1e-6',
  'warning = no-hits',
];

export function HistoryPage(): ReactNode {
  useTitle('History');
  const [{ query = '', sort = '', desc }, change] = useSettings({ replace: false });
  const search = { query, sort, desc: desc === 'true' };
  const found = usePages({ queryKey: ['history', search], fetchPage: (page) => client.query({ ...search, ...page }) });
  const sorting: Sorting<HistoryPoint> = {
    canSort: ({ sortKey }) => sortKey !== undefined,
    directionOf: ({ sortKey }) => (sortKey !== sort ? undefined : search.desc ? 'descending' : 'ascending'),
    onSort: ({ sortKey }) => change({ sort: sortKey, desc: sortKey === sort && !search.desc ? 'true' : undefined }),
  };
  const mistakes = isRefusal(found.error, 400) ? found.error.problem.errors : undefined;

  return (
    <>
      <header className="page-head">
        <div>
          <h1>History</h1>
          <p className="muted">Every point of every experiment, by any parameter, statistic, tag, name or date.</p>
        </div>
        <CopyLink />
      </header>
      <SearchForm
        query={query}
        sort={sort}
        mistake={mistakes?.[0]}
        onSearch={(next) => (next.query === query && next.sort === sort ? void found.refetch() : change(next))}
      />
      {!mistakes && (
        <Loaded query={found} what="the points">
          {(points) =>
            points.length > 0 ? (
              <Table
                label="Points found"
                {...historyTable(points, sort, { detailed: true })}
                sorting={sorting}
                hrefOf={(point) => pointHref(point.experiment, point)}
                footer={
                  <>
                    <span role="status">
                      {found.isPlaceholderData
                        ? 'Searching…'
                        : `${found.hasNextPage ? 'The first ' : ''}${plural(points.length, 'point')}`}
                    </span>
                    <ShowMore query={found} />
                  </>
                }
              />
            ) : (
              <Empty title={query ? 'No point matches' : 'History is empty'}>
                <p>
                  {query ? (
                    'Loosen a condition, or search with an empty query to see all points.'
                  ) : (
                    <>
                      Points appear here once you <Link href="/new">run an experiment</Link>.
                    </>
                  )}
                </p>
              </Empty>
            )
          }
        </Loaded>
      )}
    </>
  );
}

interface Search {
  query: string;
  sort: string;
}

function SearchForm({
  query,
  sort,
  mistake,
  onSearch,
}: Search & { mistake?: InputError; onSearch(search: Record<keyof Search, string>): void }): ReactNode {
  const [draft, setDraft] = useState({ query, sort });
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => setDraft({ query, sort }), [query, sort]);
  useEffect(() => {
    if (mistake?.column) input.current?.setSelectionRange(mistake.column - 1, mistake.column - 1);
  }, [mistake]);
  const plain = { spellCheck: false, autoCapitalize: 'off', autoComplete: 'off' };
  return (
    <form
      className="stack"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        onSearch(draft);
      }}
    >
      <div className="controls">
        <input
          {...plain}
          ref={input}
          className="grow code"
          aria-label="Query"
          aria-invalid={mistake?.column !== undefined}
          placeholder="model.volatility >= 0.3 and (cv < 0.1 or tag = barrier)"
          value={draft.query}
          onChange={({ target }) => setDraft({ ...draft, query: target.value })}
        />
        <input
          {...plain}
          className="code"
          size={18}
          aria-label="Sort by"
          placeholder="Sort by a field"
          value={draft.sort}
          onChange={({ target }) => setDraft({ ...draft, sort: target.value })}
        />
        <button className="primary">Search</button>
      </div>
      {mistake && (
        <Notice tone="error">
          {mistake.column && <MarkedQuery query={query} column={mistake.column} />}
          {mistake.message}
        </Notice>
      )}
      <div className="controls muted">
        Try
        {SUGGESTIONS.map((suggestion) => (
          <button
            key={suggestion}
            type="button"
            className="badge code"
            onClick={() => onSearch({ query: suggestion, sort })}
          >
            {suggestion}
          </button>
        ))}
      </div>
    </form>
  );
}

function MarkedQuery({ query, column }: { query: string; column: number }): ReactNode {
  const rest = query.slice(column - 1);
  const word = /^([\w.-]+|.)/u.exec(rest)?.[0] ?? ' ';
  return (
    <code className="marked">
      {query.slice(0, column - 1)}
      <mark>{word}</mark>
      {rest.slice(word.length)}
    </code>
  );
}
