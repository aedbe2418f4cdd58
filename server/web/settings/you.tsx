import { type ReactNode, useState } from "react";
import { api } from "../api/client";
import { NEW_PASSWORD, PASSWORD, SignOutButton } from "../entry/sign-in";
import { useHere } from "../shell/scene";
import { applyTheme, storedTheme, type Theme } from "../shell/theme";
import { Form, type Values } from "../ui/form";
import { Chips, type Choice } from "../ui/inputs";
import { Section } from "../ui/page";
import { useToast } from "../ui/toasts";
import { SettingsPage } from "./frame";

const THEMES: Choice<Theme>[] = [
  { value: "system", label: "Automatic" },
  { value: "light", label: "Light" },
  { value: "dark", label: "Dark" },
];

export function YouPage(): ReactNode {
  const { me } = useHere();
  const toast = useToast();
  const [theme, setTheme] = useState(storedTheme);

  function chooseTheme(chosen: Theme): void {
    applyTheme(chosen);
    setTheme(chosen);
  }

  async function changePassword({ text }: Values): Promise<void> {
    await api("changePassword", {
      body: { currentPassword: text("currentPassword"), password: text("password") },
    });
    toast("Password changed. You are signed out everywhere else.");
  }

  return (
    <SettingsPage title={me.name} subtitle={me.email} actions={<SignOutButton />}>
      <Section title="Appearance">
        <Chips label="Theme" choices={THEMES} value={theme} onChange={chooseTheme} />
      </Section>

      <Section title="Change your password">
        <div className="card">
          <Form
            fields={[
              { ...PASSWORD, id: "currentPassword", label: "Current password" },
              NEW_PASSWORD,
            ]}
            action="Change password"
            submit={changePassword}
          />
        </div>
      </Section>
    </SettingsPage>
  );
}
