import { Redirect, useSearchParams } from "wouter";
import { signInProblem } from "../forges/forges";
import logo from "../shell/logo.svg";
import { useTitle } from "../ui/Page";
import { Problem } from "../ui/States";
import { ForgeSignIns, SignInForm } from "./SignInForm";
import { useUser } from "./session";

export function SignInPage() {
  useTitle("Sign in");
  const [parameters] = useSearchParams();
  const [next, error] = [parameters.get("next") ?? "", parameters.get("error")];
  const user = useUser();
  // A user who is sent back here with an error was connecting an account.
  if (user && error) return <Redirect href={`/user/forges?${new URLSearchParams({ error })}`} replace />;
  if (user) return <Redirect href={/^\/(repos|groups|user|admin)\b/.test(next) ? next : "/"} replace />;

  return (
    <div className="sign-in">
      <img src={logo} alt="" width={48} height={48} />
      <h1>Sign in to Mynah</h1>
      <Problem error={error ? signInProblem(error) : null} />
      <ForgeSignIns next={next} className="card form" />
      <div className="card">
        <SignInForm />
      </div>
      <p className="muted">
        A new server prints a sign-in link when it starts. After that, an administrator can make one for you.
      </p>
    </div>
  );
}
