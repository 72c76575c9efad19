import type { ExperimentDetail } from '@tailrun/documents';
import { useRef, useState, type ReactNode } from 'react';
import { client } from '../api/session';
import { saveFile } from '../ui/save';

interface File {
  title: string;
  ending: string;
  request(id: string): Promise<Response>;
}

const FILES: File[] = [
  { title: 'Report, as HTML', ending: 'report.html', request: (id) => client.report(id) },
  { title: 'Points, as CSV', ending: 'points.csv', request: (id) => client.export(id, 'points', 'csv') },
  { title: 'Points, as JSON', ending: 'points.json', request: (id) => client.export(id, 'points', 'json') },
  { title: 'Runs, as CSV', ending: 'runs.csv', request: (id) => client.export(id, 'runs', 'csv') },
  { title: 'Runs, as JSON', ending: 'runs.json', request: (id) => client.export(id, 'runs', 'json') },
];

const TOTALS: File = {
  title: 'Totals, as CSV',
  ending: 'totals.csv',
  request: (id) => client.export(id, 'totals', 'csv'),
};

interface DownloadsProps {
  experiment: ExperimentDetail;
  perform(command: () => Promise<void>): void;
}

export function Downloads({ experiment: { id, name, spec }, perform }: DownloadsProps): ReactNode {
  const menu = useRef<HTMLDetailsElement>(null);
  const [pending, setPending] = useState(0);
  const close = (): void => menu.current?.removeAttribute('open');
  const leave = (): void => {
    close();
    menu.current?.querySelector('summary')?.focus();
  };

  async function download({ ending, request }: File): Promise<void> {
    leave();
    setPending((count) => count + 1);
    try {
      // A plain link could not send the token, so the file is fetched first and saved from memory.
      saveFile(await (await request(id)).blob(), `${name}-${ending}`);
    } finally {
      setPending((count) => count - 1);
    }
  }

  return (
    <details
      ref={menu}
      className="menu"
      onKeyDown={({ key }) => key === 'Escape' && leave()}
      onBlur={({ currentTarget, relatedTarget }) => currentTarget.contains(relatedTarget) || close()}
    >
      <summary className="button">{pending > 0 ? 'Downloading…' : 'Download'}</summary>
      <div className="card" tabIndex={-1}>
        {[...FILES, ...(spec.book ? [TOTALS] : [])].map((file) => (
          <button key={file.ending} className="quiet" onClick={() => perform(() => download(file))}>
            {file.title}
          </button>
        ))}
      </div>
    </details>
  );
}
