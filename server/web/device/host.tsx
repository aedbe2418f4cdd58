import { lazy, type ReactNode, Suspense, useEffect } from "react";
import type { Person } from "../api/contract";
import { forgetRegistration, isOwnerSignedIn, useRegistration } from "./registration";

const Serving = lazy(() => import("./serving"));

/** Runs this browser as the signed-in person's device. Another person's device token is discarded. */
export function DeviceHost({ me }: { me: Person }): ReactNode {
  const registration = useRegistration();
  const isMine = registration?.personId === me.id;

  useEffect(() => {
    if (!registration || isMine) return;

    // This tab's session data may be stale, so the server is asked who is signed in.
    void isOwnerSignedIn(registration).then(
      (isSignedIn) => isSignedIn || forgetRegistration(registration),
      () => undefined,
    );
  }, [registration, isMine]);

  return <Suspense>{isMine && <Serving registration={registration} />}</Suspense>;
}
