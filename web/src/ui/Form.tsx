import { type ReactNode, useEffect, useReducer, useRef, useState } from "react";
import { ApiError } from "../api/client";
import { useChange } from "../api/queries";
import { labelsOf, withLabels } from "./fieldLabels";
import { Problem } from "./States";
import { Values } from "./values";

export interface FormProps<T> {
  submit: string;
  send: (values: Values) => Promise<T>;
  /** Replaces the form once it has been sent. */
  result?: (reply: T) => ReactNode;
  children?: ReactNode;
}

interface Props<T> extends FormProps<T> {
  id?: string;
  isDangerous?: boolean;
  close?: () => void;
  /** By default, a form without a result closes. */
  onSent?: () => void;
  /** Shown beside the buttons. Receives the reply from a successful send until the next edit. */
  status?: (reply?: T) => ReactNode;
}

/** Whether leaving the page would lose an open dialog or something that was typed. */
export const hasUnsavedInput = () => document.querySelector("form[data-unsaved]") !== null;

/** A field that is named after its member of the request gets its label in the server's error messages. */
export function Form<T>({ id, submit, send, result, close, onSent, status, isDangerous, children }: Props<T>) {
  const change = useChange((form: HTMLFormElement) =>
    send(new Values(new FormData(form))).catch((error) => {
      throw error instanceof ApiError ? new ApiError(error.status, withLabels(error.message, labelsOf(form))) : error;
    }),
  );
  const [wasEdited, setEdited] = useState(false);
  const [, redraw] = useReducer((draws: number) => draws + 1, 0);
  const actions = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // An error or a notice appears above the buttons, and may push both out of sight.
    if (change.isError || change.isSuccess) actions.current?.scrollIntoView({ block: "nearest" });
  }, [change.status]);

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

  // The status reads the fields, so it is drawn after the rows that the event adds or removes.
  const updateStatus = () => status && window.setTimeout(redraw);
  return (
    <form
      id={id}
      className="form"
      data-unsaved={((wasEdited || close) && !change.isSuccess) || undefined}
      onClickCapture={updateStatus}
      onChange={() => {
        setEdited(true);
        updateStatus();
        if (change.isSuccess) change.reset();
      }}
      onSubmit={(event) => {
        event.preventDefault();
        change.mutate(event.currentTarget, { onSuccess: onSent ?? (result ? undefined : close) });
      }}
    >
      {children}
      <Problem error={change.error} />
      <div ref={actions} className="form-actions">
        <span role="status" className="muted">
          {status?.(change.data)}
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
