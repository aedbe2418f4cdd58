/** The pages that one-time links open. The code is in the fragment. */
import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { Link, Redirect, useLocation } from "wouter";
import { useLocationProperty } from "wouter/use-browser-location";
import { api } from "../api";
import type { LinkPreview, Person, Scene } from "../contract";
import { EMAIL, Form, NEW_PASSWORD, textField, type Values } from "../parts/form";
import { Action, Problem, Sheet } from "../parts/layout";
import { rememberScene } from "../scene-choice";
import { SignInForm, SignOutButton } from "./sign-in";

function useLink(): { code: string; preview: UseQueryResult<LinkPreview> } {
  const code = useLocationProperty(() => location.hash.slice(1));

  // Static, since asking again after the link has been used would only say so.
  const preview = useQuery({
    queryKey: ["link", code],
    queryFn: () => api<LinkPreview>("POST", "/auth/link", { code }),
    enabled: code !== "",
    staleTime: "static",
  });

  return { code, preview };
}

function DeadLink({ error }: { error: Error | null }): ReactNode {
  return (
    <Sheet title="This link does not work">
      {error ? <Problem error={error} /> : <p>Part of it is missing. Copy the whole link.</p>}
      <Link href="/">Go to the start</Link>
    </Sheet>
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
    kind === "setup" ? "Become the first owner" : organisation ? `Join ${organisation}` : "Sign up";

  async function accept(): Promise<void> {
    rememberScene((await api<Scene>("POST", "/invitations/accept", { code })).id);
    navigate("/", { replace: true });
  }

  if (me) {
    return (
      <Sheet title={title}>
        <p>You are signed in as {me.email}.</p>
        {kind === "invitation" && (
          <Action primary run={accept}>
            Join as {role === "owner" ? "an owner" : "a member"}
          </Action>
        )}
        <SignOutButton />
      </Sheet>
    );
  }

  return (
    <Sheet title={title}>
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
          submit={(values) =>
            api("POST", "/auth/sign-up", {
              ...values,
              code: code || undefined,
              session: "cookie",
            }).then(() => location.replace("/"))
          }
        />
      )}
      {kind === "invitation" && (
        <button type="button" onClick={() => setHasSignIn(!hasSignIn)}>
          {hasSignIn ? "I am new here" : "I have a sign-in here"}
        </button>
      )}
    </Sheet>
  );
}

export function ResetPage(): ReactNode {
  const { code, preview } = useLink();

  if (preview.error || !code) return <DeadLink error={preview.error} />;
  if (!preview.data) return null;

  async function reset({ password }: Values): Promise<void> {
    const { email } = await api<Person>("POST", "/auth/reset-password", { code, password });
    await api("POST", "/auth/sign-in", { email, password, session: "cookie" });
    location.replace("/");
  }

  return (
    <Sheet title="Choose a new password">
      <p>For {preview.data.email}. Every device will be signed out.</p>
      <Form fields={[NEW_PASSWORD]} action="Set password" submit={reset} />
    </Sheet>
  );
}
