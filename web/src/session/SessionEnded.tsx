import { useEffect, useState } from "react";
import { hasStatus, queryClient } from "../api/queries";
import { Dialog } from "../ui/Dialog";
import { Icon } from "../ui/Icon";
import { ForgeSignIns, SignInForm } from "./SignInForm";

/** Signs the user in again on top of the page, which keeps what was typed. */
export function SessionEnded({ login }: { login: string }) {
  const [isOpen, setOpen] = useState(true);
  useEffect(
    () =>
      queryClient.getMutationCache().subscribe(({ type, mutation }) => {
        if (type === "updated" && hasStatus(mutation.state.error, 401)) setOpen(true);
      }),
    [],
  );

  return (
    <>
      <div className="notice is-blocked session-ended">
        <Icon name="lock" className="status" />
        <p>You are no longer signed in as {login}.</p>
        <button type="button" onClick={() => setOpen(true)}>
          Sign in again
        </button>
      </div>
      {isOpen && (
        <Dialog title="Your session has ended" close={() => setOpen(false)}>
          <p className="form">
            Sign in again as {login} to continue; what you typed is kept. To continue as another user, reload the page.
          </p>
          <ForgeSignIns next="" target="_blank" className="form" />
          <SignInForm />
        </Dialog>
      )}
    </>
  );
}
