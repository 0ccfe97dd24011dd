import { api } from "../api/client";
import { authorizeAddress, useForges } from "../forges/forges";
import { Input } from "../ui/Fields";
import { Form } from "../ui/Form";
import type { Values } from "../ui/values";

function signIn(values: Values) {
  const entered = values.text("credential");
  const code = URL.canParse(entered) ? new URL(entered).searchParams.get("code") : null;
  return api.post("/api/session", code ? { code } : { token: entered });
}

export function SignInForm() {
  return (
    <Form submit="Sign in" send={signIn}>
      <Input label="Token or sign-in link" name="credential" type="password" autoComplete="current-password" required />
    </Form>
  );
}

/** A link for each forge. `next` is the page to return to. */
export function ForgeSignIns({ next, target, className }: { next: string; target?: string; className: string }) {
  const forges = useForges();
  if (forges.length === 0) return null;
  return (
    <div className={className}>
      {forges.map((forge) => (
        <a key={forge.id} className="button primary" href={authorizeAddress(forge, next)} target={target}>
          Sign in with {forge.name}
        </a>
      ))}
    </div>
  );
}
