import type { PruneRequest } from '@tailrun/client';
import {
  describeExperiments,
  describeStorage,
  formatCount,
  isActive,
  nameWithId,
  type ListedExperiment,
  type Pruning,
} from '@tailrun/documents';
import { useMutation, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { IDLE_POLL_MS } from '../api/queries';
import { client, queryClient } from '../api/session';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';

const EXPERIMENTS_NAMED = 8;
/** The API's limit for one request. */
const DELETED_AT_ONCE = 1000;

interface HousekeepingProps {
  filter: PruneRequest;
  picked: ListedExperiment[];
  onDeleted(): void;
  /** Further buttons. */
  children: ReactNode;
}

/** Deletes the picked experiments, or those that match the filter. What goes is exactly what the dialog showed. */
export function Housekeeping({ filter, picked, onDeleted, children }: HousekeepingProps): ReactNode {
  const [asking, setAsking] = useState<Omit<Pruning, 'deleted'>>();
  const {
    mutate: perform,
    error,
    isPending,
  } = useMutation({
    mutationFn: (command: () => Promise<void>) => command(),
    onSettled: () => queryClient.invalidateQueries({ queryKey: ['experiments'] }),
  });
  const preview = async (): Promise<void> => setAsking(await client.prune(filter));

  return (
    <>
      <div className="controls">
        {children}
        {picked.length > 0 && (
          <button disabled={isPending} onClick={() => setAsking({ experiments: picked, spared: 0 })}>
            Delete {picked.length} selected…
          </button>
        )}
        <button disabled={isPending} onClick={() => perform(preview)}>
          Prune…
        </button>
      </div>
      {error && (
        <Notice tone="error" title="That did not work">
          {error.message}
        </Notice>
      )}
      {asking?.experiments.length === 0 && (
        <Notice tone="info">There is no experiment to prune. Queued and running ones stay.</Notice>
      )}
      {asking && asking.experiments.length > 0 && (
        <Dialog
          title="Delete these experiments?"
          action="Delete"
          isDangerous
          onClose={() => setAsking(undefined)}
          onConfirm={() => perform(() => deleteAll(asking.experiments).finally(onDeleted))}
        >
          <WhatWouldGo {...asking} />
        </Dialog>
      )}
    </>
  );
}

async function deleteAll(experiments: readonly ListedExperiment[]): Promise<void> {
  const ids = experiments.map(({ id }) => id);
  for (let from = 0; from < ids.length; from += DELETED_AT_ONCE) {
    await client.deleteSeveral(ids.slice(from, from + DELETED_AT_ONCE));
  }
}

function WhatWouldGo({ experiments, spared }: Omit<Pruning, 'deleted'>): ReactNode {
  const unnamed = experiments.length - EXPERIMENTS_NAMED;
  return (
    <>
      <p>This deletes {describeExperiments(experiments)}, for good.</p>
      <ul>
        {experiments.slice(0, EXPERIMENTS_NAMED).map((experiment) => (
          <li key={experiment.id}>
            {nameWithId(experiment)}
            {isActive(experiment) && `, which is ${experiment.status}`}
          </li>
        ))}
        {unnamed > 0 && <li>and {formatCount(unnamed)} more</li>}
      </ul>
      {spared > 0 && <p>Queued or running, and so kept: {formatCount(spared)}.</p>}
    </>
  );
}

export function DiskUsed(): ReactNode {
  const { data } = useQuery({
    queryKey: ['experiments', 'storage'],
    queryFn: () => client.storage(),
    refetchInterval: IDLE_POLL_MS,
  });
  return data && data.experiments > 0 && <p className="footnote">{describeStorage(data)}</p>;
}
