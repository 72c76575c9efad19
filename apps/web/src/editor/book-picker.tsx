import { useRef, type ReactNode } from 'react';

interface BookPickerProps {
  book: File | undefined;
  onChange(book: File | undefined): void;
}

export function BookPicker({ book, onChange }: BookPickerProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);

  async function take(picker: HTMLInputElement): Promise<void> {
    const [file] = picker.files ?? [];
    // A copy, since a browser will not send a file that was saved again after it was chosen.
    if (file) onChange(new File([await file.arrayBuffer()], file.name));
    // So that choosing the same file, once mended, counts as a change.
    picker.value = '';
  }

  return (
    <div className="controls">
      <input
        ref={input}
        type="file"
        hidden
        aria-label="Book"
        accept=".csv,.tsv,.txt,.xlsx,.xlsm,.json"
        onChange={({ target }) => void take(target)}
      />
      <button onClick={() => input.current?.click()}>{book ? 'Change the book…' : 'Add a book…'}</button>
      {book ? (
        <>
          <code>{book.name}</code>
          <button className="link" onClick={() => onChange(undefined)}>
            Remove
          </button>
        </>
      ) : (
        <span className="muted">CSV, TSV or xlsx</span>
      )}
    </div>
  );
}
