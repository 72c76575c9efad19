import { createHash, timingSafeEqual } from 'node:crypto';
import { InvalidInput } from '@tailrun/experiment';
import { isLoopback } from '@tailrun/service';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { sendProblem } from './problems';

export const BOARD_PATH = '/queues';

/** All that is served beside these is the health checks and the dashboard's static files. */
const GUARDED_PATHS = ['/api', '/metrics', BOARD_PATH];
const HEALTH_PATHS = ['/healthz', '/readyz'];

export function checkBinding(host: string, token: string | undefined): void {
  if (token && !/^[\x21-\x7e]+$/.test(token)) {
    const message = 'Use printable ASCII with no spaces or line breaks, since it travels in a header.';
    throw new InvalidInput([{ field: 'TAILRUN_TOKEN', message }]);
  }
  if (token || isLoopback(host)) return;
  const message = `Anyone who could reach ${host} could run and delete experiments. Set TAILRUN_TOKEN, or use 127.0.0.1.`;
  throw new InvalidInput([{ field: '--host', message }]);
}

/** A hook rather than a Nest guard, so that it also covers Bull Board, and refuses before a body is read. */
export function guardAccess(server: FastifyInstance, token: string | undefined): void {
  server.addHook('onRequest', async (request, reply) =>
    token ? requireToken(request, reply, token) : requireThisMachine(request, reply),
  );
}

function requireToken(request: FastifyRequest, reply: FastifyReply, token: string): FastifyReply | undefined {
  // The matched route, since a path can be spelled in many ways.
  const paths = [request.routeOptions.url ?? '', request.url];
  const isUnder = (prefix: string): boolean => paths.some((path) => path.startsWith(prefix));
  if (HEALTH_PATHS.includes(paths[0])) return undefined;
  if (['GET', 'HEAD'].includes(request.method) && !GUARDED_PATHS.some(isUnder)) return undefined;

  // A browser cannot send a bearer token to a page, so Bull Board, which is read-only, also takes it as a password.
  const allowBasic = isUnder(BOARD_PATH);
  if (isSame(presentedToken(request.headers.authorization, allowBasic), token)) return undefined;
  reply.header('www-authenticate', `${allowBasic ? 'Basic' : 'Bearer'} realm="tailrun"`);
  return sendProblem(reply, 401, "This coordinator needs its token. Set TAILRUN_TOKEN to the coordinator's.");
}

function presentedToken(authorization = '', allowBasic: boolean): string {
  const [scheme, credentials = ''] = authorization.split(/ +/);
  if (scheme.toLowerCase() === 'bearer') return credentials;
  if (scheme.toLowerCase() !== 'basic' || !allowBasic) return '';
  const userAndPassword = Buffer.from(credentials, 'base64').toString();
  return userAndPassword.slice(userAndPassword.indexOf(':') + 1);
}

function isSame(presented: string, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(presented), digest(token));
}

/** Any web page can make a browser call loopback: directly, with its own Origin, or by rebinding its Host. */
function requireThisMachine({ headers }: FastifyRequest, reply: FastifyReply): FastifyReply | undefined {
  const { host = '', origin } = headers;
  const advice = 'Without TAILRUN_TOKEN the coordinator answers only this machine and its own pages.';
  if (!isLoopback(host.replace(/:\d+$/, '')))
    return sendProblem(reply, 403, `The Host is not a loopback name. ${advice}`);
  if (origin !== undefined && origin !== `http://${host}`) {
    return sendProblem(reply, 403, `The request comes from a page of another Origin. ${advice}`);
  }
  return undefined;
}
