import { type ReactNode, useState } from "react";
import { api } from "../api";
import type { Person } from "../contract";
import { Form, NEW_PASSWORD } from "../parts/form";
import { PASSWORD, SignOutButton } from "./sign-in";

export function ProfilePage({ me }: { me: Person }): ReactNode {
  const [isChanged, setChanged] = useState(false);

  return (
    <>
      <div className="row">
        <div>
          <h1>{me.name}</h1>
          <p className="quiet">{me.email}</p>
        </div>
        <SignOutButton />
      </div>

      <section className="card">
        <h2>Change your password</h2>
        <Form
          fields={[{ ...PASSWORD, id: "currentPassword", label: "Current password" }, NEW_PASSWORD]}
          action="Change it"
          submit={(values) => api("PUT", "/me/password", values).then(() => setChanged(true))}
        />
        {isChanged && <p role="status">Changed. Your other devices are signed out.</p>}
      </section>
    </>
  );
}
