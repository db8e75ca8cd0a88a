import { type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { createPortal, flushSync } from 'react-dom';
import type { Call } from '../api/client';
import { useAction } from '../api/hooks';
import { type Entered, submitted } from './fields';
import { Failure } from './states';
import { useAnnounce } from './toast';

type Look = 'primary' | 'danger' | 'small';

interface DialogButtonProps {
  label: string;
  title: string;
  look?: Look;
  children: (close: () => void) => ReactNode;
}

export function DialogButton({ label, title, look, children }: DialogButtonProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const wasOpen = useRef(false);
  useEffect(() => {
    if (wasOpen.current && !isOpen) button.current?.focus();
    wasOpen.current = isOpen;
  }, [isOpen]);

  const close = (): void => setOpen(false);
  return (
    <>
      <button ref={button} type="button" className={look} onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}

function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return createPortal(
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>,
    document.body,
  );
}

interface ActionFormProps<Data> {
  confirm: string;
  isDanger?: boolean;
  send: (entered: Entered) => Call<Data>;
  /** Announced once it has worked. */
  done: string;
  onDone?: (data: Data) => void | Promise<void>;
  children?: ReactNode;
}

/** Stays open with what was typed when the server refuses. */
export function ActionForm<Data>(props: ActionFormProps<Data> & { close: () => void }): ReactNode {
  const { confirm, isDanger, send, done, onDone, close, children } = props;
  const announce = useAnnounce();
  const action = useAction(send, (data) => {
    // Before everything is read again, or what the dialog read would be asked for once more.
    flushSync(close);
    announce(done);
    return onDone?.(data);
  });
  return (
    <form className="stack" onSubmit={submitted((entered) => action.mutate(entered))}>
      {children}
      <Failure error={action.error} />
      <div className="row end">
        <button type="button" onClick={close}>
          Cancel
        </button>
        <button className={isDanger ? 'primary danger' : 'primary'} disabled={action.isPending}>
          {confirm}
        </button>
      </div>
    </form>
  );
}

type ActionProps<Data> = Omit<DialogButtonProps, 'children'> &
  Omit<ActionFormProps<Data>, 'confirm'> & { confirm?: string };

/** A button that asks before it acts. */
export function Action<Data>({ label, title, look, confirm = label, ...form }: ActionProps<Data>): ReactNode {
  return (
    <DialogButton label={label} title={title} look={look}>
      {(close) => <ActionForm confirm={confirm} isDanger={look === 'danger'} close={close} {...form} />}
    </DialogButton>
  );
}
