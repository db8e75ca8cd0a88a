import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link, NavLink, Outlet, ScrollRestoration, useLocation } from 'react-router';
import { api } from '../api/client';
import type { Session } from '../api/types';
import logo from '../logo.svg';
import { Failure, Loaded, Notice } from '../ui/states';
import { Toasts } from '../ui/toast';
import { Can, CurrentSession, sessionQuery } from './session';
import { SignIn } from './sign-in';
import { ThemePicker } from './theme';

export function Shell(): ReactNode {
  const query = useQuery(sessionQuery);
  if (query.data === null) return <SignIn />;
  if (query.data) return <Frame session={query.data} />;
  return (
    <main>
      <Loaded query={query}>{() => null}</Loaded>
    </main>
  );
}

function Frame({ session }: { session: Session }): ReactNode {
  const signOut = useMutation({
    mutationFn: () => api.DELETE('/api/v1/session'),
    onSuccess: () => location.assign('/sign-in'),
  });

  // After a link, a keyboard or a screen reader goes on from the new page's top. A group's tabs keep the focus.
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const shownPath = useRef(pathname);
  useEffect(() => {
    if (shownPath.current !== pathname && !main.current?.contains(document.activeElement))
      main.current?.focus({ preventScroll: true });
    shownPath.current = pathname;
  }, [pathname]);

  return (
    <CurrentSession value={session}>
      <Toasts>
        <header className="top">
          <a className="skip" href="#main">
            Skip to content
          </a>
          <Link className="brand" to="/">
            <img src={logo} alt="" width={26} height={26} />
            patchtide
          </Link>
          <nav aria-label="Main">
            <NavLink to="/" end>
              Overview
            </NavLink>
            <NavLink to="/cycles">Cycles</NavLink>
            <NavLink to="/feeds">Feeds</NavLink>
            <NavLink to="/audit">Audit</NavLink>
            <NavLink to="/compliance">Compliance</NavLink>
            <Can do="administer">
              <NavLink to="/tokens">Tokens</NavLink>
            </Can>
          </nav>
          <div className="row account">
            <span className="muted">
              {session.name}
              {session.name !== session.role && ` · ${session.role}`}
            </span>
            <ThemePicker />
            <button type="button" onClick={() => signOut.mutate()}>
              Sign out
            </button>
          </div>
        </header>
        <main id="main" ref={main} tabIndex={-1}>
          <Failure error={signOut.error} />
          {session.permissions.includes('read') ? (
            <Outlet />
          ) : (
            <Notice tone="warn">The role {session.role} cannot read anything here.</Notice>
          )}
        </main>
        <ScrollRestoration />
      </Toasts>
    </CurrentSession>
  );
}
