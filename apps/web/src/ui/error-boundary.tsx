import { Component, type ReactNode } from 'react';
import { Notice } from './notice';

/** Keeps a fault in one part of a page from blanking all of it. */
export class ErrorBoundary extends Component<{ what: string; children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    return (
      <Notice tone="error" title={`Could not show ${this.props.what}`}>
        {error.message}. Nothing is lost: <code>tailrun show</code> prints the same results.{' '}
        <button onClick={() => this.setState({ error: undefined })}>Try again</button>
      </Notice>
    );
  }
}
