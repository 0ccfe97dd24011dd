import { Redirect, useLocation, useSearch } from "wouter";
import { signInAddress } from "./session";

/** Goes to the sign-in page, which returns to the present address. */
export function SignInRedirect() {
  const [location] = useLocation();
  return <Redirect href={signInAddress(location, useSearch())} replace />;
}
