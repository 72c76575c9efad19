import type { ReactNode } from 'react';
import { Link, Route, Switch, useLocation } from 'wouter';
import { hasToken, signOut, useIsLocked, useOutage } from '../api/session';
import { ComparePage } from '../pages/compare';
import { ExperimentPage } from '../pages/experiment';
import { ExperimentsPage } from '../pages/experiments';
import { HistoryPage } from '../pages/history';
import { NewExperimentPage } from '../pages/new-experiment';
import { PointPage } from '../pages/point';
import { WorkersPage } from '../pages/workers';
import { ErrorBoundary } from '../ui/error-boundary';
import { usePageFocus } from '../ui/use-page-focus';
import { NotFound } from './loaded';
import logo from './logo.svg';
import { SignIn } from './sign-in';

const SECTIONS = { '/': 'Experiments', '/history': 'History', '/compare': 'Compare', '/workers': 'Workers' };

export function App(): ReactNode {
  const [path] = useLocation();
  const isLocked = useIsLocked();
  const outage = useOutage();
  const main = usePageFocus(path);
  const section = path.startsWith('/experiments/') ? '/' : path;
  return (
    <>
      <button className="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header className="top-bar">
        <Link className="brand" href="/">
          <img src={logo} alt="" width="22" height="22" />
          tailrun
        </Link>
        {!isLocked && (
          <>
            <nav aria-label="Sections">
              {Object.entries(SECTIONS).map(([href, title]) => (
                <Link key={href} href={href} aria-current={href === section ? 'page' : undefined}>
                  {title}
                </Link>
              ))}
            </nav>
            <div className="controls">
              {hasToken() && (
                <button className="quiet" onClick={signOut}>
                  Sign out
                </button>
              )}
              <Link className="button primary" href="/new">
                New experiment
              </Link>
            </div>
          </>
        )}
      </header>
      {outage && (
        <div className="outage" role="alert">
          <strong>Disconnected.</strong> {outage} This page keeps trying, and shows what it last knew.
        </div>
      )}
      <main ref={main} tabIndex={-1}>
        <ErrorBoundary key={path} what="this page">
          {isLocked ? <SignIn /> : <Pages />}
        </ErrorBoundary>
      </main>
    </>
  );
}

/** The coordinator serves the dashboard at these same paths. */
function Pages(): ReactNode {
  return (
    <Switch>
      <Route path="/" component={ExperimentsPage} />
      <Route path="/experiments/:id">{({ id }) => <ExperimentPage id={id} />}</Route>
      <Route path="/experiments/:id/points/:index">
        {({ id, index }) => <PointPage id={id} index={Number(index)} />}
      </Route>
      <Route path="/new" component={NewExperimentPage} />
      <Route path="/history" component={HistoryPage} />
      <Route path="/compare" component={ComparePage} />
      <Route path="/workers" component={WorkersPage} />
      <Route>
        <NotFound>There is no page at this address.</NotFound>
      </Route>
    </Switch>
  );
}
