import type { ReactNode } from "react";
import { Link } from "wouter";
import { api, useGet } from "../api";
import { EMAIL, Form, textField } from "../parts/form";
import { Action, Sheet } from "../parts/layout";

export const PASSWORD = textField("password", "Password", {
  type: { kind: "secret" },
  autoComplete: "current-password",
});

export function SignInPage(): ReactNode {
  const status = useGet<{ needsSetup: boolean; openSignUp: boolean }>("/auth/status").data;

  return (
    <Sheet title="Sign in">
      {status?.needsSetup && (
        <p>This server has no owner yet. Open the link that it printed when it started.</p>
      )}
      <SignInForm />
      {status?.openSignUp && <Link href="/join">Sign up</Link>}
      <p className="quiet">
        Forgot your password? Whoever runs this server can make you a reset link.
      </p>
    </Sheet>
  );
}

export function SignInForm(): ReactNode {
  return (
    <Form
      fields={[EMAIL, PASSWORD]}
      action="Sign in"
      submit={(values) => api("POST", "/auth/sign-in", { ...values, session: "cookie" })}
    />
  );
}

/** Loads the page anew, so that nothing of this person stays in memory for the next. */
export function SignOutButton(): ReactNode {
  return (
    <Action run={() => api("POST", "/auth/sign-out").then(() => location.reload())}>
      Sign out
    </Action>
  );
}
