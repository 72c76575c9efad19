import fastifyStatic from '@fastify/static';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { packagePath, readBuilt } from './package-files';
import { contentPolicy } from './policy';

/** The addresses that the dashboard's own router knows. */
const PAGES = ['/', '/experiments/*', '/new', '/history', '/compare', '/workers'];

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-cache',
  'referrer-policy': 'same-origin',
  'content-security-policy': contentPolicy({
    'script-src': "'self'",
    'style-src': "'self'",
    'font-src': "'self'",
    'img-src': "'self'",
    'connect-src': "'self'",
    'frame-ancestors': "'none'",
  }),
};

/** These files hold no data, so they need no token: the page asks for one when the API refuses it. */
export async function serveDashboard(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpAdapter().getInstance();
  for (const page of PAGES) {
    server.get(page, async (_request, reply) => {
      const html = await readBuilt('dashboard/index.html');
      return reply.headers(PAGE_HEADERS).send(html);
    });
  }
  // An asset's name holds a hash of its content.
  const caching = { immutable: true, maxAge: '365d' };
  const root = packagePath('dist/dashboard/assets');
  await app.register(fastifyStatic, { root, prefix: '/assets/', index: false, decorateReply: false, ...caching });
}
