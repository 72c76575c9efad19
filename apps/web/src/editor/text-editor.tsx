import type { InputError } from '@tailrun/documents';
import type { ReactNode, Ref } from 'react';

interface TextEditorProps {
  ref: Ref<HTMLTextAreaElement>;
  label: string;
  text: string;
  faultyLines: readonly number[];
  onChange(text: string): void;
}

/** A text area over an invisible copy of its lines, which gives it its height, its line numbers and its marks. */
export function TextEditor({ ref, label, text, faultyLines, onChange }: TextEditorProps): ReactNode {
  return (
    <div className="card editor">
      <div className="lines" aria-hidden>
        {text.split('\n').map((line, index) => (
          <div key={index} className={faultyLines.includes(index + 1) ? 'faulty' : undefined}>
            {line || ' '}
          </div>
        ))}
      </div>
      <textarea
        ref={ref}
        aria-label={label}
        aria-invalid={faultyLines.length > 0}
        spellCheck={false}
        autoCapitalize="off"
        autoComplete="off"
        value={text}
        onChange={({ target }) => onChange(target.value)}
      />
    </div>
  );
}

export function placeCaret(editor: HTMLTextAreaElement, { line = 1, column = 1 }: InputError): void {
  const linesAbove = editor.value.split('\n').slice(0, line - 1);
  const offset = linesAbove.reduce((sum, { length }) => sum + length + 1, column - 1);
  editor.setSelectionRange(offset, offset);
  editor.focus({ preventScroll: true });
  editor.previousElementSibling?.children[line - 1]?.scrollIntoView({ block: 'center' });
}
