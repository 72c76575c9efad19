import type { ReactNode } from 'react';

/** Long enough for the browser to have begun saving. */
const KEEP_BLOB_MS = 60_000;

export function saveFile(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  const download = fileName.replace(/[^\p{L}\p{N}.-]+/gu, '_');
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_BLOB_MS);
}

export interface FileForm {
  name: string;
  extension: string;
  mediaType: string;
  write(): string;
}

/** Saves a table or a figure as it is shown, under the page's name and its own. */
export function SaveAs({ what, forms }: { what: string; forms: readonly FileForm[] }): ReactNode {
  function save({ extension, mediaType, write }: FileForm): void {
    const page = document.title.replace(/ · tailrun$/, '');
    const stem = page === what ? what : `${page}-${what}`;
    saveFile(new Blob([write()], { type: `${mediaType}; charset=utf-8` }), `${stem}.${extension}`);
  }
  return (
    <span className="save-as">
      Save as
      {forms.map((form) => (
        <button key={form.name} className="link" aria-label={`Save ${what} as ${form.name}`} onClick={() => save(form)}>
          {form.name}
        </button>
      ))}
    </span>
  );
}
