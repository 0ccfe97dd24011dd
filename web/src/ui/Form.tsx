import type { ReactNode } from "react";
import { useChange } from "../api/queries";
import { Problem } from "./States";
import { Values } from "./values";

export interface FormProps<T> {
  submit: string;
  send: (values: Values) => Promise<T>;
  /** Takes the form's place once it has been sent. */
  result?: (reply: T) => ReactNode;
  children?: ReactNode;
}

export function Form<T>({
  submit,
  send,
  result,
  close,
  isDangerous,
  children,
}: FormProps<T> & { close?: () => void; isDangerous?: boolean }) {
  const change = useChange(send);
  if (result && change.isSuccess) {
    return (
      <div className="form">
        {result(change.data)}
        <div className="form-actions">
          <button type="button" onClick={close}>
            Done
          </button>
        </div>
      </div>
    );
  }

  return (
    <form
      className="form"
      onChange={() => change.isSuccess && change.reset()}
      onSubmit={(event) => {
        event.preventDefault();
        change.mutate(new Values(new FormData(event.currentTarget)), { onSuccess: result ? undefined : close });
      }}
    >
      {children}
      <Problem error={change.error} />
      <div className="form-actions">
        <span role="status" className="muted">
          {change.isSuccess && "Saved"}
        </span>
        {close && (
          <button type="button" onClick={close}>
            Cancel
          </button>
        )}
        <button type="submit" className={isDangerous ? "primary danger" : "primary"} aria-busy={change.isPending}>
          {submit}
        </button>
      </div>
    </form>
  );
}
