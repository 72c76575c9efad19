import { withBook } from '@tailrun/client';
import { describeCell, formatDuration, plural, type ExperimentCheck, type InputError } from '@tailrun/documents';
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import { useRef, useState, type ReactNode } from 'react';
import { useLocation } from 'wouter';
import { client, isRefusal } from '../api/session';
import { remember, remembered } from '../api/storage';
import { experimentHref } from '../shell/address';
import { Notice } from '../ui/notice';
import { useSettled } from '../ui/use-settled';
import { BookPicker } from './book-picker';
import { placeCaret, TextEditor } from './text-editor';

const CHECK_AFTER_MS = 300;

type Verdict = { check: ExperimentCheck; errors?: undefined } | { errors: InputError[] };

async function check(experiment: string | FormData, signal: AbortSignal): Promise<Verdict> {
  try {
    return { check: await client.check(experiment, signal) };
  } catch (error) {
    if (!isRefusal(error, 400) && !isRefusal(error, 413)) throw error;
    return { errors: error.problem.errors ?? [{ message: error.message }] };
  }
}

interface ExperimentFormProps {
  source: string;
  original: string;
  originalBook?: File;
}

/** The edits to each `source` last as long as the tab, so leaving the page or signing in again loses none. */
export function ExperimentForm({ source, original, originalBook }: ExperimentFormProps): ReactNode {
  const draftKey = `tailrun.draft.${source}`;
  const [text, setText] = useState(() => remembered('sessionStorage', draftKey) ?? original);
  // A file cannot be part of a query's key, so the time of its choice stands for it.
  const [book, setBook] = useState({ file: originalBook, chosenAt: 0 });
  const bodyOf = (experiment: string): string | FormData => (book.file ? withBook(experiment, book.file) : experiment);
  const [fresh, setFresh] = useState(false);
  const [, navigate] = useLocation();
  const editor = useRef<HTMLTextAreaElement>(null);
  const checked = useSettled(text, CHECK_AFTER_MS);
  const verdict = useQuery({
    queryKey: ['check', source, checked, book.chosenAt],
    queryFn: ({ signal }) => check(bodyOf(checked), signal),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const submission = useMutation({
    mutationFn: () => client.submit(bodyOf(text), { fresh }),
    onSuccess(experiment) {
      remember('sessionStorage', draftKey, undefined);
      navigate(experimentHref(experiment));
    },
  });
  const edit = (edited: string): void => {
    setText(edited);
    remember('sessionStorage', draftKey, edited === original ? undefined : edited);
    if (submission.isError) submission.reset();
  };

  const isCurrent = checked === text && !verdict.isPlaceholderData;
  const errors = verdict.data?.errors ?? [];
  const isBlocked = submission.isPending || (isCurrent && errors.length > 0);
  const submit = (): void => void (isBlocked || submission.mutate());
  const failure = submission.error ?? verdict.error;

  return (
    <div
      className="compose"
      onKeyDown={({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && submit()}
    >
      <TextEditor
        ref={editor}
        label="Experiment file"
        text={text}
        faultyLines={errors.flatMap(({ line }) => line ?? [])}
        onChange={edit}
      />
      <aside className="card stack">
        <div className={isCurrent ? 'stack' : 'stack outdated'} role="status">
          {verdict.data ? (
            <Findings
              verdict={verdict.data}
              onLocate={(error) => editor.current && placeCaret(editor.current, error)}
            />
          ) : (
            <h2>Checking…</h2>
          )}
        </div>
        {failure && <Notice tone="error">{failure.message}</Notice>}
        <BookPicker book={book.file} onChange={(file) => setBook({ file, chosenAt: Date.now() })} />
        <label className="check">
          <input type="checkbox" checked={fresh} onChange={({ target }) => setFresh(target.checked)} />
          Reuse no stored run
        </label>
        <div className="controls">
          <button className="primary" aria-disabled={isBlocked} aria-keyshortcuts="Control+Enter" onClick={submit}>
            Run experiment
          </button>
          <kbd className="muted">Ctrl+Enter</kbd>
          {text !== original && (
            <button className="link" onClick={() => edit(original)}>
              Undo all edits
            </button>
          )}
        </div>
      </aside>
    </div>
  );
}

function Findings({ verdict, onLocate }: { verdict: Verdict; onLocate(error: InputError): void }): ReactNode {
  if (verdict.errors) {
    return (
      <>
        <h2 className="bad">{plural(verdict.errors.length, 'problem')} to mend</h2>
        {verdict.errors.map((error, index) => (
          <div key={index} className="finding">
            {error.line && (
              <button className="link" onClick={() => onLocate(error)}>
                Line {error.line}
              </button>
            )}
            {!error.line && [error.file, describeCell(error)].filter(Boolean).join(', ')}{' '}
            {error.field && <code>{error.field}</code>}
            <p>{error.message}</p>
          </div>
        ))}
      </>
    );
  }
  const { points, runs, cpuSeconds, warnings } = verdict.check;
  return (
    <>
      <h2 className="good">Ready to run</h2>
      <p>
        {plural(points, 'point')} and {plural(runs, 'run')}: roughly {formatDuration(cpuSeconds)} of CPU time.
      </p>
      {warnings.map(({ code, message }, index) => (
        <Notice key={index} tone="warning" title={code}>
          {message}
        </Notice>
      ))}
    </>
  );
}
