import { Children, type ReactNode } from 'react';
import { withWholeNumbers } from './whole-numbers';

interface NoticeProps {
  tone: 'info' | 'warning' | 'error';
  title?: string;
  children: ReactNode;
}

export function Notice({ tone, title, children }: NoticeProps): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'error' ? 'alert' : undefined}>
      {title && <strong>{title}</strong>}
      <div>{Children.map(children, withWholeNumbers)}</div>
    </div>
  );
}

/** Stands where there is nothing to show, and says what to do about it. */
export function Empty({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="card empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}
