import type { ExperimentEdit } from '@tailrun/client';
import type { ExperimentDetail } from '@tailrun/documents';
import type { ReactNode } from 'react';
import { Dialog } from '../ui/dialog';

interface EditDialogProps {
  experiment: ExperimentDetail;
  onSave(edit: ExperimentEdit): void;
  onClose(): void;
}

export function EditDialog({ experiment: { name, tags, spec }, onSave, onClose }: EditDialogProps): ReactNode {
  const description = typeof spec.description === 'string' ? spec.description : '';
  const save = (fields: FormData): void =>
    onSave({
      name: String(fields.get('name')),
      description: String(fields.get('description')),
      // A tag may hold a comma, so each has a line.
      tags: String(fields.get('tags'))
        .split('\n')
        .filter((tag) => tag.trim() !== ''),
    });
  return (
    <Dialog title="Name, description and tags" action="Save" onClose={onClose} onConfirm={save}>
      <label className="stacked">
        Name
        <input name="name" required maxLength={200} defaultValue={name} />
      </label>
      <label className="stacked">
        Description
        <textarea name="description" rows={3} maxLength={2000} defaultValue={description} />
      </label>
      <label className="stacked">
        Tags, one to a line
        <textarea name="tags" rows={3} defaultValue={tags.join('\n')} />
      </label>
    </Dialog>
  );
}
