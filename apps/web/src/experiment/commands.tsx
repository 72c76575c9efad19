import type { Control, ExperimentEdit } from '@tailrun/client';
import { formatCount, hasEnded, isActive, plural, type ExperimentDetail } from '@tailrun/documents';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { client, queryClient } from '../api/session';
import { compareHref, experimentHref } from '../shell/address';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { Downloads } from './downloads';
import { EditDialog } from './edit-dialog';

/** The commands that the experiment's state allows, and below them why the last one failed, if it did. */
export function Commands({ experiment }: { experiment: ExperimentDetail }): ReactNode {
  const { id, name, status, progress, pointCount } = experiment;
  const [, navigate] = useLocation();
  const [asking, setAsking] = useState<'extend' | 'edit' | 'delete'>();
  const { mutate: perform, error } = useMutation({
    mutationFn: (command: () => Promise<unknown>) => command(),
    onSuccess: () => queryClient.invalidateQueries({ queryKey: ['experiment'] }),
  });
  const control = (action: Control, text: string): ReactNode => (
    <button onClick={() => perform(() => client.control(id, action))}>{text}</button>
  );
  const remove = async (): Promise<void> => {
    await client.delete(id);
    queryClient.removeQueries({ queryKey: ['experiments'] });
    navigate('/', { replace: true });
  };
  const save = async (edit: ExperimentEdit): Promise<void> => {
    await client.edit(id, edit);
    // The page may have been opened by the old name.
    navigate(experimentHref(experiment) + location.search, { replace: true });
  };
  const runsPerPoint = Math.ceil(progress.total / pointCount);
  const onClose = (): void => setAsking(undefined);

  return (
    <>
      <div className="controls">
        {isActive(experiment)
          ? control('pause', 'Pause')
          : ['paused', 'cancelled'].includes(status) && control('resume', 'Resume')}
        {!hasEnded(status) && control('cancel', 'Cancel')}
        {progress.failed > 0 && control('retry', 'Retry failed runs')}
        <button onClick={() => setAsking('extend')}>Extend…</button>
        <Link className="button" href={compareHref([id])}>
          Compare
        </Link>
        <Link className="button" href={`/new?from=${id}`}>
          Edit a copy
        </Link>
        <button onClick={() => setAsking('edit')}>Rename or tag…</button>
        <Downloads experiment={experiment} perform={perform} />
        <button onClick={() => setAsking('delete')}>Delete…</button>
      </div>
      {error && (
        <Notice tone="error" title="That did not work">
          {error.message}
        </Notice>
      )}
      {asking === 'extend' && (
        <Dialog
          title="Extend the experiment"
          action="Extend"
          onClose={onClose}
          onConfirm={(fields) => perform(() => client.extend(id, Number(fields.get('runs'))))}
        >
          <p>
            Its points have {formatCount(runsPerPoint)} runs on average, and keep them. Four times the runs halve the
            error.
          </p>
          <label className="stacked">
            Runs per point, in all
            <input name="runs" type="number" min="1" required defaultValue={2 * runsPerPoint} />
          </label>
        </Dialog>
      )}
      {asking === 'edit' && (
        <EditDialog experiment={experiment} onClose={onClose} onSave={(edit) => perform(() => save(edit))} />
      )}
      {asking === 'delete' && (
        <Dialog
          title="Delete the experiment?"
          action="Delete"
          isDangerous
          onClose={onClose}
          onConfirm={() => perform(remove)}
        >
          <p>
            <strong>{name}</strong> and its {plural(progress.done, 'run')} will be gone for good.
          </p>
        </Dialog>
      )}
    </>
  );
}
