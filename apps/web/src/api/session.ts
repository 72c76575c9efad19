// The connection to the coordinator that served this page, and the token for it.
import { ApiError, TailrunClient, UnreachableError, type Connection } from '@tailrun/client';
import { MutationCache, notifyManager, QueryCache, QueryClient } from '@tanstack/react-query';
import { useSyncExternalStore } from 'react';
import { remember, remembered } from './storage';

const TOKEN_KEY = 'tailrun.token';
const RETRY_MS = 2000;

const connection: Connection = { url: '', token: remembered('localStorage', TOKEN_KEY) };
export const client = new TailrunClient(connection);

let isLocked = false;
const lockListeners = new Set<() => void>();

function setLocked(locked: boolean): void {
  isLocked = locked;
  for (const listener of lockListeners) listener();
}

export function isRefusal(error: unknown, status: number): error is ApiError {
  return error instanceof ApiError && error.status === status;
}

/** Whether the coordinator or its database is away, so that the same request may succeed later. */
function isOutage(error: unknown): boolean {
  return error instanceof UnreachableError || (error instanceof ApiError && error.status >= 502);
}

const onError = (error: Error): void => void (isRefusal(error, 401) && setLocked(true));

export const queryClient = new QueryClient({
  queryCache: new QueryCache({ onError }),
  mutationCache: new MutationCache({ onError }),
  // The browser's idea of being offline says nothing about a coordinator on this machine.
  defaultOptions: {
    queries: { networkMode: 'always', retry: (_count, error) => isOutage(error), retryDelay: RETRY_MS },
    mutations: { networkMode: 'always' },
  },
});

/** Whether the coordinator has asked for a token that we do not have. */
export function useIsLocked(): boolean {
  return useSyncExternalStore(subscribeToLock, () => isLocked);
}

function subscribeToLock(listener: () => void): () => void {
  lockListeners.add(listener);
  return () => lockListeners.delete(listener);
}

export function hasToken(): boolean {
  return connection.token !== undefined;
}

/** Keeps the token only if the coordinator takes it. */
export async function signIn(token: string): Promise<void> {
  await new TailrunClient({ url: '', token }).workers({ limit: 1 });
  keepToken(token);
}

export function signOut(): void {
  keepToken(undefined);
}

function keepToken(token: string | undefined): void {
  connection.token = token;
  remember('localStorage', TOKEN_KEY, token);
  queryClient.clear();
  setLocked(token === undefined);
}

/** Why a query on the page is being tried again, if one is. */
export function useOutage(): string | undefined {
  return useSyncExternalStore(subscribeToQueries, () => {
    const failures = queryClient
      .getQueryCache()
      .findAll({ type: 'active' })
      .map(({ state }) => state.fetchFailureReason);
    const outage = failures.find(isOutage);
    return outage instanceof UnreachableError
      ? 'The coordinator does not answer. Check that tailrun serve is running.'
      : outage?.message;
  });
}

function subscribeToQueries(listener: () => void): () => void {
  return queryClient.getQueryCache().subscribe(notifyManager.batchCalls(listener));
}
