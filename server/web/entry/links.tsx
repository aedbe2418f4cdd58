/** The pages that one-time links open. The code is in the fragment. */
import type { UseQueryResult } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Redirect, useLocation } from "wouter";
import { useLocationProperty } from "wouter/use-browser-location";
import { api } from "../api/client";
import type { LinkPreview, Person } from "../api/contract";
import { useApi } from "../api/queries";
import { rememberScene } from "../shell/scene";
import { ActionButton, Button, LinkButton } from "../ui/button";
import { Form, textField, type Values } from "../ui/form";
import { StandalonePage } from "../ui/page";
import { Problem } from "../ui/states";
import { EMAIL, NEW_PASSWORD, SignInForm, SignOutButton } from "./sign-in";

function useLink(): { code: string; preview: UseQueryResult<LinkPreview> } {
  const code = useLocationProperty(() => location.hash.slice(1));

  // Never refetched: once the link has been used, that would only give an error.
  const options = { enabled: code !== "", staleTime: "static" } as const;

  return { code, preview: useApi("previewLink", { body: { code } }, options) };
}

function DeadLink({ error }: { error: Error | null }): ReactNode {
  return (
    <StandalonePage title="This link does not work">
      {error ? <Problem error={error} /> : <p>Part of it is missing. Copy the whole link.</p>}
      <LinkButton href="/">Go home</LinkButton>
    </StandalonePage>
  );
}

export function JoinPage({ me }: { me: Person | null }): ReactNode {
  const { code, preview } = useLink();
  const [, navigate] = useLocation();
  const [hasSignIn, setHasSignIn] = useState(false);

  if (preview.error) return <DeadLink error={preview.error} />;
  if (code && !preview.data) return null;
  if (me && !code) return <Redirect to="/" />;

  const { kind, organisation, role, email } = preview.data ?? {};
  const title =
    kind === "setup" ? "Welcome to Patchbay" : organisation ? `Join ${organisation}` : "Sign up";
  const asWhat = role === "owner" ? "an owner" : "a member";

  async function accept(): Promise<void> {
    rememberScene((await api("acceptInvitation", { body: { code } })).id);
    navigate("/", { replace: true });
  }

  async function signUp({ text }: Values): Promise<void> {
    const person = { name: text("name"), email: text("email"), password: text("password") };

    await api("signUp", { body: { ...person, code: code || undefined, session: "cookie" } });
    navigate("/", { replace: true });
  }

  if (me) {
    return (
      <StandalonePage title={title}>
        <p>You are signed in as {me.email}.</p>
        {kind === "invitation" && (
          <ActionButton kind="primary" run={accept}>
            Join as {asWhat}
          </ActionButton>
        )}
        <SignOutButton />
      </StandalonePage>
    );
  }

  return (
    <StandalonePage title={title}>
      {kind === "setup" && (
        <p className="quiet">
          Create the first owner's login. It is stored on this server, and no email is sent.
        </p>
      )}
      {kind === "invitation" && <p className="quiet">You are invited as {asWhat}.</p>}
      {hasSignIn ? (
        <SignInForm />
      ) : (
        <Form
          fields={[
            textField("name", "Your name", { autoComplete: "name" }),
            { ...EMAIL, default: email },
            { ...NEW_PASSWORD, label: "Password" },
          ]}
          action="Continue"
          submit={signUp}
        />
      )}
      {kind === "invitation" && (
        <Button kind="plain" onClick={() => setHasSignIn(!hasSignIn)}>
          {hasSignIn ? "Sign up instead" : "Sign in instead"}
        </Button>
      )}
    </StandalonePage>
  );
}

export function ResetPage(): ReactNode {
  const { code, preview } = useLink();

  if (preview.error || !code) return <DeadLink error={preview.error} />;
  if (!preview.data) return null;

  async function reset({ text }: Values): Promise<void> {
    const password = text("password");
    const { email = "" } = await api("resetPassword", { body: { code, password } });

    await api("signIn", { body: { email, password, session: "cookie" } });
    location.replace("/");
  }

  return (
    <StandalonePage title="Choose a new password">
      <p>{preview.data.email} will be signed out on every device.</p>
      <Form fields={[NEW_PASSWORD]} action="Set password" submit={reset} />
    </StandalonePage>
  );
}
