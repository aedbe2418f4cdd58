import { type ReactNode, Suspense, useEffect, useRef, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../api/client";
import type { Person, Scene } from "../api/contract";
import { useAll } from "../api/queries";
import { SignOutButton } from "../entry/sign-in";
import { ErrorBoundary } from "../ui/error-boundary";
import { Form, textField } from "../ui/form";
import { StandalonePage } from "../ui/page";
import { Loaded } from "../ui/states";
import { Navigation } from "./navigation";
import { Routes } from "./routes";
import { HereContext, lastScene, rememberScene } from "./scene";
import { useLiveScene } from "./use-live-scene";

export function Shell({ me }: { me: Person }): ReactNode {
  return (
    <Loaded query={useAll("listScenes", {})} placeholder={null}>
      {(scenes) => (scenes.length > 0 ? <InScene me={me} scenes={scenes} /> : <NoScene />)}
    </Loaded>
  );
}

function InScene({ me, scenes }: { me: Person; scenes: Scene[] }): ReactNode {
  const [sceneId, setSceneId] = useState(lastScene);
  const scene = scenes.find(({ id }) => id === sceneId) ?? scenes[0];
  const isConnected = useLiveScene(scene.id);

  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);

  // Navigation resets the scroll position and the focus.
  useEffect(() => {
    main.current?.scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus();
  }, [location]);

  function enter(id: string): void {
    rememberScene(id);
    setSceneId(id);
  }

  return (
    <HereContext value={{ me, scene, scenes, isOwner: scene.role === "owner", enter }}>
      <div className="shell">
        <Navigation />

        <main ref={main} tabIndex={-1}>
          {!isConnected && (
            <p className="away" role="status">
              Reconnecting to the server…
            </p>
          )}
          <ErrorBoundary key={`${scene.id} ${location.split("/")[1]}`}>
            <Suspense>
              <Routes />
            </Suspense>
          </ErrorBoundary>
        </main>
      </div>
    </HereContext>
  );
}

function NoScene(): ReactNode {
  return (
    <StandalonePage title="No organisation yet">
      <p>Open an invitation link, or create your own organisation.</p>
      <Form
        fields={[textField("name", "Name")]}
        action="Create"
        submit={({ text }) => api("createScene", { body: { name: text("name") } })}
      />
      <SignOutButton />
    </StandalonePage>
  );
}
