import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { Navigate, useLocation, useNavigate } from 'react-router';
import { api } from '../api/client';
import type { Body } from '../api/types';
import logo from '../logo.svg';
import { Input, submitted } from '../ui/fields';
import { Failure } from '../ui/states';
import { sessionQuery } from './session';

/** Also stands in for any other page while there is no session, so that a link survives signing in. */
export function SignIn(): ReactNode {
  const client = useQueryClient();
  const session = useQuery(sessionQuery);
  const { mutate, isPending, error } = useMutation({
    mutationFn: (body: Body<'signIn'>) => api.POST('/api/v1/session', { body }),
    // Nothing that an earlier session read is kept.
    onSuccess: async () => {
      client.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'session' });
      // A first read that is still under way was sent without the cookie, and would be waited for instead.
      await client.cancelQueries(sessionQuery);
      await client.invalidateQueries(sessionQuery);
    },
  });

  const navigate = useNavigate();
  const code = new URLSearchParams(useLocation().hash.slice(1)).get('code');
  useEffect(() => {
    if (!code) return;
    mutate({ code });
    void navigate('/sign-in', { replace: true });
  }, [code, mutate, navigate]);

  if (session.data && !code && !isPending) return <Navigate to="/" replace />;
  return (
    <main className="sign-in">
      <title>Sign in · patchtide</title>
      <form className="card" onSubmit={submitted(({ token }) => mutate({ token }))}>
        <img src={logo} alt="" width={44} height={44} />
        <h1>Sign in to patchtide</h1>
        <p className="muted">
          On the machine where it runs, <code className="whole">npx patchtide console</code> prints a link
          that signs you in.
        </p>
        <Input
          label="Or paste a token"
          name="token"
          type="password"
          autoComplete="current-password"
          required
          autoFocus
          hint={
            <>
              The first one is in the file <code>admin-token</code> in <code>PATCHTIDE_HOME</code>. An admin
              can make you your own.
            </>
          }
        />
        <Failure error={error} />
        <button className="primary" disabled={isPending}>
          Sign in
        </button>
      </form>
    </main>
  );
}
