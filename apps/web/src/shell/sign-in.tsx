import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { isRefusal, signIn } from '../api/session';
import { Notice } from '../ui/notice';
import { useTitle } from './address';

export function SignIn(): ReactNode {
  useTitle('Sign in');
  const [token, setToken] = useState('');
  const { mutate, error, isPending } = useMutation({ mutationFn: signIn });
  return (
    <form
      className="card stack sign-in"
      onSubmit={(event) => {
        event.preventDefault();
        mutate(token.trim());
      }}
    >
      <h1>Sign in</h1>
      <p className="muted">
        This coordinator needs its token: the value of <code>TAILRUN_TOKEN</code> where it runs. This browser keeps it
        until you sign out.
      </p>
      <label className="stacked">
        Token
        <input
          type="password"
          autoComplete="current-password"
          autoFocus
          required
          pattern="\s*[!-~]+\s*"
          title="Printable ASCII without spaces"
          value={token}
          onChange={({ target }) => setToken(target.value)}
        />
      </label>
      {error && (
        <Notice tone="error">
          {isRefusal(error, 401) ? 'That is not the token. Check it and try again.' : error.message}
        </Notice>
      )}
      <button className="primary" aria-disabled={isPending}>
        Sign in
      </button>
    </form>
  );
}
