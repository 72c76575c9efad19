import { useState, type ReactNode } from 'react';

const CONFIRMATION_MS = 2000;

export function CopyLink(): ReactNode {
  const [isCopied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(location.href);
      setCopied(true);
      setTimeout(setCopied, CONFIRMATION_MS, false);
    } catch {
      // Over plain HTTP, only a page on this machine may use the clipboard.
      prompt('Copy this link', location.href);
    }
  }
  return (
    <button aria-live="polite" onClick={() => void copy()}>
      {isCopied ? 'Link copied' : 'Copy link'}
    </button>
  );
}
