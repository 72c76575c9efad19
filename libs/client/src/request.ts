import type { Problem } from '@tailrun/documents';
import { ApiError, UnreachableError } from './errors';
import { watchfulFetch, type Answer, type Fetch } from './watchful-fetch';

export interface Connection {
  /** The coordinator's address, without /api/v1. In a browser, '' is the page's own origin. */
  url: string;
  token?: string;
  /** Stands in for the global one, except in downloads. */
  fetch?: Fetch;
}

export interface ApiRequest {
  method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** Undefined and empty values are left out, and a list repeats its key. */
  query?: object;
  /** Text is sent as YAML, a form as it is, and anything else as JSON. */
  body?: string | object;
  signal?: AbortSignal;
}

/** Resolves only to a successful response. */
export async function request(
  { url, token, fetch = globalThis.fetch }: Connection,
  path: string,
  { method = 'GET', query = {}, body, signal }: ApiRequest = {},
): Promise<Answer> {
  const isText = typeof body === 'string';
  // By its tag, since Node loads all of fetch at the mention of FormData.
  const isForm = Object.prototype.toString.call(body) === '[object FormData]';
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body !== undefined && !isForm && { 'content-type': isText ? 'application/yaml' : 'application/json' }),
  };
  const root = url.replace(/\/+$/, '');
  const address = `${root}/api/v1${path}${queryString(query)}`;
  const init = { method, headers, body: isText || isForm ? (body as string | FormData) : JSON.stringify(body), signal };
  const response = await watchfulFetch(fetch, address, init, `${root}/healthz`).catch((error: unknown) => {
    throw signal?.aborted ? error : new UnreachableError(url, error);
  });
  if (!response.ok) throw new ApiError(await problemIn(response));
  return response;
}

/** For a body that the caller reads as it likes. */
export function download({ url, token }: Connection, path: string, options?: ApiRequest): Promise<Response> {
  return request({ url, token }, path, options) as Promise<Response>;
}

function queryString(query: object): string {
  const pairs = Object.entries(query)
    .flatMap(([key, value]) => [value].flat().map((item) => [key, String(item ?? '')]))
    .filter(([, value]) => value !== '');
  return pairs.length === 0 ? '' : `?${new URLSearchParams(pairs)}`;
}

/** A proxy on the way may answer in a form of its own. */
async function problemIn(response: Answer): Promise<Problem> {
  const body = (await response.json().catch(() => null)) as Partial<Problem> | null;
  const { status, statusText } = response;
  const detail = `The server answered ${status} ${statusText}`.trim();
  return { type: 'about:blank', title: statusText, detail, ...(typeof body?.detail === 'string' && body), status };
}
