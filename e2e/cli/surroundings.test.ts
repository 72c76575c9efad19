import { chmodSync, chownSync, copyFileSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Child, TAILRUN_BIN } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { lacksNamespaces } from './containers';
import { expectUndisturbed, newUser } from './fixtures';

const CHECKOUT = dirname(dirname(TAILRUN_BIN));
const NAMELESS_ID = 54321;

describe('the embedded database', () => {
  it('ignores the settings that the user has made for another Postgres', async () => {
    const user = newUser({
      ...{ PGHOST: '/nowhere', PGPORT: '1', PGUSER: 'other', PGPASSWORD: 'other', PGDATABASE: 'other' },
      ...{ PGOPTIONS: '-c search_path=other -c default_transaction_read_only=on', PGDATA: '/nowhere' },
      ...{ PGSSLMODE: 'verify-full', PGSSLNEGOTIATION: 'direct', PGREPLICATION: 'true', PGBINARY: '1' },
      ...{ PGCLIENT_ENCODING: 'latin1', PGCLIENTENCODING: 'latin1', PGTZ: 'Asia/Tokyo', PGSERVICE: 'other' },
    });
    const result = await user.json('run sweep.yaml --set name=Zürich');
    expect(result.name).toBe('Zürich');
    await expectUndisturbed(user, result);
    expect((await user.run('backup saved.tgz')).code).toBe(0);
    expect(user.postgresRuns()).toBe(false);
  });

  it('works for a user id with no passwd entry and no HOME, also after root has used it', async ({ skip }) => {
    skip(Boolean(lacksNamespaces), lacksNamespaces);
    expect(readFileSync('/etc/passwd', 'utf8')).not.toContain(`:${NAMELESS_ID}:`);
    const user = newUser();
    // The checkout and Node may lie where only root can look.
    copyFileSync(process.execPath, join(user.cwd, 'node'));
    copyFileSync(join(CHECKOUT, 'package.json'), join(user.cwd, 'package.json'));
    chmodSync(user.cwd, 0o755);
    chownSync(user.cwd, NAMELESS_ID, NAMELESS_ID);
    const asNameless = (args: string, env = {}) => {
      const script = `for folder in dist node_modules examples; do mkdir -p $folder; mount --bind "$0/$folder" $folder; done
        exec setpriv --reuid ${NAMELESS_ID} --regid ${NAMELESS_ID} --clear-groups ./node dist/tailrun.js ${args}`;
      const options = { cwd: user.cwd, env: { PATH: process.env.PATH, ...env } };
      return new Child('unshare', ['--mount', 'sh', '-c', script, CHECKOUT], options).exited;
    };

    const created = await asNameless('run sweep.yaml --format json', { TAILRUN_HOME: user.home });
    expect(created.code, created.stderr).toBe(0);
    // Root is the first to need these, as in a home from 1.0.0.
    for (const name of ['lock', 'claims']) rmSync(join(user.home, 'postgres', name), { recursive: true });
    await expectUndisturbed(user, JSON.parse(created.stdout));
    expect(await asNameless('list', { TAILRUN_HOME: user.home })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/sweep/),
    });
    expect(await asNameless('list')).toMatchObject({ code: 2, stderr: expect.stringMatching(/Set TAILRUN_HOME/) });
  });
});
