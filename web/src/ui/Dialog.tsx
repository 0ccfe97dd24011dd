import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { Form, type FormProps } from "./Form";
import { Icon, type IconName } from "./Icon";

export function Dialog({ title, close, children }: { title: string; close: () => void; children: ReactNode }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>("input, select, textarea")?.focus();
    // The browser restores the focus when a dialog is closed, but not when it is removed.
    return () => (opener instanceof HTMLElement ? opener.focus() : undefined);
  }, []);

  return (
    <dialog ref={dialog} aria-labelledby={heading} onClose={close}>
      <div className="card-header">
        <h2 id={heading}>{title}</h2>
        <button type="button" className="quiet" onClick={close}>
          <Icon name="close" label="Close" />
        </button>
      </div>
      {children}
    </dialog>
  );
}

interface OpenerProps {
  label: string;
  /** The dialog's title. It also lets a screen reader distinguish identical buttons in a table. */
  title: string;
  icon?: IconName;
  disabled?: boolean;
  look?: "primary" | "quiet" | "danger" | "quiet danger";
}

export function DialogButton({
  label,
  title,
  icon,
  look,
  disabled,
  children,
}: OpenerProps & { children: (close: () => void) => ReactNode }) {
  const [isOpen, setOpen] = useState(false);
  const close = () => setOpen(false);
  return (
    <>
      <button
        type="button"
        className={look}
        aria-label={title.startsWith(label) ? title : undefined}
        disabled={disabled}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {icon && <Icon name={icon} />}
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} close={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}

/** A button that opens a form, which closes once it has been sent, unless it has a result to show. */
export function FormButton<T>({ label, title, icon, look, disabled, ...form }: OpenerProps & FormProps<T>) {
  return (
    <DialogButton label={label} title={title} icon={icon} look={look} disabled={disabled}>
      {(close) => <Form {...form} isDangerous={look?.includes("danger")} close={close} />}
    </DialogButton>
  );
}

interface RemoveProps {
  verb?: string;
  what: string;
  disabled?: boolean;
  remove: () => Promise<unknown>;
  /** Describes the consequences of the removal. */
  children: ReactNode;
}

export function RemoveButton({ verb = "Delete", what, disabled, remove, children }: RemoveProps) {
  return (
    <FormButton
      label={verb}
      title={`${verb} ${what}`}
      look="quiet danger"
      disabled={disabled}
      submit={verb}
      send={remove}
    >
      <p>{children}</p>
    </FormButton>
  );
}
