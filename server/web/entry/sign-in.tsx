import { LogOut } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { api } from "../api/client";
import { useApi } from "../api/queries";
import { keepRegistration, removeDevice } from "../device/registration";
import { ActionButton } from "../ui/button";
import { Form, textField } from "../ui/form";
import { LonePage } from "../ui/page";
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
    <LonePage title="Sign in">
      {status?.needsSetup && (
        <Notice tone="accent">
          This server has no owner yet. Open the link that it printed when it started.
        </Notice>
      )}
      <SignInForm />
      {status?.openSignUp && <Link href="/join">Sign up</Link>}
      <p className="quiet">
        Forgot your password? Whoever runs this server can make you a reset link.
      </p>
      <p className="quiet">
        See the <a href="/integrations">integrations</a> or the{" "}
        <Link href="/reference">API reference</Link>.
      </p>
    </LonePage>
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

/** Leaves nothing of this person for the next: no device's token, and nothing in memory. */
async function signOut(): Promise<void> {
  // Whatever keeps the device from being removed must not keep the person signed in.
  await removeDevice().catch(() => keepRegistration(undefined));
  await api("signOut", {});
  location.reload();

  // An action that ends has the page read again, which the server would now refuse.
  await new Promise(() => {});
}

export function SignOutButton(): ReactNode {
  return (
    <ActionButton icon={LogOut} run={signOut}>
      Sign out
    </ActionButton>
  );
}
