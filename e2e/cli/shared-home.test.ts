import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { waitFor, type Child } from '@tailrun/testing';
import { describe, expect, it } from 'vitest';
import { inContainer, lacksFuse, lacksNamespaces, onMachine, signalAll } from './containers';
import { expectUndisturbed, newUser, type User } from './fixtures';

async function expectRefused(command: Child, holder: string) {
  const { code, stderr } = await command.exited;
  expect(stderr).toMatch(new RegExp(`in use by tailrun on ${holder} .*\\n.*TAILRUN_URL.*TAILRUN_HOME`));
  expect(code).toBe(1);
}

async function expectDone(command: Child) {
  const { code, stderr } = await command.exited;
  expect(code, stderr).toBe(0);
  return stderr;
}

async function expectHistory(user: User, names: string[]) {
  const experiments = await user.json('list');
  expect(experiments.map(({ name }) => name).sort()).toEqual(names);
  await expectUndisturbed(user, await user.json(`show ${names[0]}`));
}

describe('two containers on one home', () => {
  it('refuse the second while the first runs or is frozen, and not once it is killed', async ({ skip }) => {
    skip(Boolean(lacksNamespaces), lacksNamespaces);
    const user = newUser();
    await user.json('run sweep.yaml --set name=before');
    await expectDone(user.start('backup saved.tgz'));
    const first = inContainer(user, 'first', 'serve --cores 1');
    await first.waitForOutput(/Dashboard and API at/);

    await expectRefused(inContainer(user, 'second', 'run sweep.yaml'), 'first');
    signalAll(first, 'SIGSTOP');
    // Neither a namesake nor the host gets in, whatever the command.
    await Promise.all([
      expectRefused(inContainer(user, 'first', 'backup other.tgz'), 'first'),
      expectRefused(user.start('restore saved.tgz'), 'first'),
    ]);

    await first.stop('SIGKILL');
    const stderr = await expectDone(inContainer(user, 'renamed', 'run sweep.yaml --set name=after --seed 1'));
    expect(stderr).not.toMatch(/Making sure/);
    await expectHistory(user, ['after', 'before']);
  });

  it("leave alone each other's unfinished folders", async ({ skip }) => {
    skip(Boolean(lacksNamespaces), lacksNamespaces);
    const user = newUser();
    mkdirSync(user.home);
    const first = inContainer(user, 'first', 'list');
    await waitFor('initdb to begin', () => readdirSync(join(user.home, readdirSync(user.home)[0], 'data')).length);
    signalAll(first, 'SIGSTOP');
    await expectDone(inContainer(user, 'second', 'list', ['for pid in $(seq 40); do /bin/true; done']));
    expect(readdirSync(user.home)).toEqual(['postgres', expect.stringMatching(/draft/)]);
    signalAll(first, 'SIGCONT');
    await expectDone(first);
    expect(readdirSync(user.home)).toEqual(['postgres']);
  });
});

describe('two machines whose locks do not meet', () => {
  it('refuse the second while the first lives, and keep a first that wakes from writing', async ({ skip }) => {
    skip(Boolean(lacksFuse), lacksFuse);
    const user = newUser();
    await user.json('run sweep.yaml --set name=before');
    const first = onMachine(user, 'first', 'serve --cores 1');
    await first.waitForOutput(/Dashboard and API at/);
    await expectRefused(onMachine(user, 'second', 'list'), 'first');

    signalAll(first, 'SIGSTOP');
    const second = onMachine(user, 'second', 'run slow.yaml --set name=after --cores 1');
    await second.waitForOutput(/Making sure that no other tailrun/);
    await waitFor('the takeover', () => !readdirSync(join(user.home, 'postgres')).includes('data'));
    signalAll(first, 'SIGCONT');
    await first.waitForOutput(/in use by tailrun on second/);
    signalAll(first, 'SIGKILL');
    await expectDone(second);
    await expectHistory(user, ['after', 'before']);
  });
});
