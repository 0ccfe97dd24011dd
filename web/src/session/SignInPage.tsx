import { Redirect, useSearchParams } from "wouter";
import { api } from "../api/client";
import { authorizeAddress, signInProblem, useForges } from "../forges/forges";
import logo from "../shell/logo.svg";
import { Input } from "../ui/Fields";
import { Form } from "../ui/Form";
import { useTitle } from "../ui/Page";
import { Problem } from "../ui/States";
import type { Values } from "../ui/values";
import { useUser } from "./session";

function signIn(values: Values) {
  const entered = values.text("credential");
  const code = URL.canParse(entered) ? new URL(entered).searchParams.get("code") : null;
  return api.post("/api/session", code ? { code } : { token: entered });
}

export function SignInPage() {
  useTitle("Sign in");
  const [parameters] = useSearchParams();
  const [next, error] = [parameters.get("next") ?? "", parameters.get("error")];
  const forges = useForges();
  const user = useUser();
  // A user who is sent back here with an error was connecting an account.
  if (user && error) return <Redirect href={`/user/forges?${new URLSearchParams({ error })}`} replace />;
  if (user) return <Redirect href={/^\/(repos|groups|user|admin)\b/.test(next) ? next : "/"} replace />;

  return (
    <div className="sign-in">
      <img src={logo} alt="" width={48} height={48} />
      <h1>Sign in to Mynah</h1>
      <Problem error={error ? signInProblem(error) : null} />
      {forges.length > 0 && (
        <div className="card form">
          {forges.map((forge) => (
            <a key={forge.id} className="button primary" href={authorizeAddress(forge, next)}>
              Sign in with {forge.name}
            </a>
          ))}
        </div>
      )}
      <div className="card">
        <Form submit="Sign in" send={signIn}>
          <Input
            label="Token or sign-in link"
            name="credential"
            type="password"
            autoComplete="current-password"
            required
          />
        </Form>
      </div>
      <p className="muted">
        A new server prints a sign-in link when it starts. After that, an administrator can make one for you.
      </p>
    </div>
  );
}
