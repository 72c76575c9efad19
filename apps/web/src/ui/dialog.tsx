import { useEffect, useId, useRef, type ReactNode } from 'react';

interface DialogProps {
  title: string;
  /** The text of the button that confirms. */
  action: string;
  isDangerous?: boolean;
  onConfirm(fields: FormData): void;
  onClose(): void;
  children: ReactNode;
}

/** A modal form. The browser keeps the focus inside it, closes it on Escape, and gives the focus back. */
export function Dialog({ title, action, isDangerous, onConfirm, onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onClose={onClose}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          onConfirm(new FormData(event.currentTarget));
          dialog.current?.close();
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <div className="controls">
          <button type="button" onClick={() => dialog.current?.close()}>
            Go back
          </button>
          <button className={isDangerous ? 'danger' : 'primary'}>{action}</button>
        </div>
      </form>
    </dialog>
  );
}
