import { LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import { keepRegistration, removeDevice } from "../device/registration";
import { ActionButton } from "../ui/button";
import { Form, textField } from "../ui/form";
import { StandalonePage } from "../ui/page";
import { Notice } from "../ui/states";

export const EMAIL = textField("email", "Email", {
  type: { kind: "email" },
  autoComplete: "username",
});

export const PASSWORD = textField("password", "Password", {
  type: { kind: "secret" },
  autoComplete: "current-password",
});

export const NEW_PASSWORD = textField("password", "New password", {
  type: { kind: "secret" },
  description: "At least 8 characters",
});

export function SignInPage(): ReactNode {
  const status = useApi("getAuthStatus", {}).data;

  return (
    <StandalonePage title="Sign in">
      {status?.needsSetup && (
        <Notice tone="accent">
          This server has no owner yet. Open the link that it printed when it started.
        </Notice>
      )}
      <SignInForm />
      {status?.openSignUp && <Link href="/join">Sign up</Link>}
      <p className="quiet">
        Forgot your password? Ask this server's administrator for a reset link.
      </p>
      <p className="quiet">
        See the <a href="/integrations">integrations</a> or the{" "}
        <Link href="/reference">API reference</Link>.
      </p>
    </StandalonePage>
  );
}

export function SignInForm(): ReactNode {
  return (
    <Form
      fields={[EMAIL, PASSWORD]}
      action="Sign in"
      submit={({ text }) =>
        api("signIn", {
          body: { email: text("email"), password: text("password"), session: "cookie" },
        })
      }
    />
  );
}

/** Also clears the device token and cached data, so that the next person sees none of it. */
async function signOut(): Promise<void> {
  // A failure to remove the device must not block the sign-out.
  await removeDevice().catch(() => keepRegistration(undefined));
  await api("signOut", {});
  location.reload();

  // A finished action refetches the page's queries, which the server would now reject.
  await new Promise(() => {});
}

export function SignOutButton(): ReactNode {
  return (
    <ActionButton icon={LogOut} run={signOut}>
      Sign out
    </ActionButton>
  );
}
